#!/usr/bin/env bash
# Compares a model that `motes run` compiles with the same one built in, by processor time.
# Usage: bench/user_model.sh PATH/TO/motes [ROUNDS]
set -euo pipefail
export LC_ALL=C
command=${1:?usage: $0 PATH/TO/motes [ROUNDS]}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export XDG_CACHE_HOME=$work

cp "$(dirname "$0")/../src/models/builtin/growth.c" "$work/own.c"
echo 'type: own.c' >"$work/own.yaml"
echo 'type: growth' >"$work/built_in.yaml"
awk 'BEGIN { print "y"; for (k = 1; k <= 300; ++k) print 6 + 5 * cos(1.2 * k) }' >"$work/data.csv"

seconds_of() {
    local TIMEFORMAT='%3U %3S'
    { time "$command" run "$work/$1.yaml" "$work/data.csv" --particles 1000000 --backend cpu \
        --threads 1 --json >"$work/$1.json" 2>&3; } 3>&2 2>&1 | awk '{ print $1 + $2 }'
}

seconds_of own >/dev/null # Fills the cache.
for ((round = 0; round < ${2:-7}; ++round)); do
    own=$(seconds_of own)
    built_in=$(seconds_of built_in)
    awk "BEGIN { printf \"%.3f (%s s against %s s)\n\", $own / $built_in, $own, $built_in }"
done | sort -n >"$work/ratios"
[[ $(grep -ohP '"state_hash": *"\w+' "$work"/*.json | sort -u | wc -l) == 1 ]] || {
    echo "The two models gave different particles" >&2
    exit 1
}
echo "Time of the user's model over the built-in's, 300 steps of 10^6 particles on one thread:"
awk '{ rows[NR] = $0 } END { print "median " rows[int((NR + 1) / 2)]; print "least  " rows[1]; print "most   " rows[NR] }' \
    "$work/ratios"
