type: walk.c
spread: 1.5
observed: [a]
