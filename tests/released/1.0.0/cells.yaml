type: binary
prior: 0.3
observed: [chance, other_chance]
