# shellcheck shell=bash disable=SC2034
# Sourced by the scripts here, which each take a build folder: its command gives the right hashes.
# CUDA takes part if that build has a device; MOTES_EMULATOR names a program that provides one.
set -euo pipefail
shopt -s inherit_errexit

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
checkout=$(cd "$here/../.." && pwd)
build=$(cd "${1:?usage: $0 BUILD_FOLDER}" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
cp -r "$here/consumer" .

# Compiled models go here. An emulator keeps its usual cache.
export PTXRUN_CACHE=${PTXRUN_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ptxrun}
export XDG_CACHE_HOME=$work/cache

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Shows what a command printed only if it fails.
quietly() {
    "$@" >"$work/output" 2>&1 || { cat "$work/output" >&2 && fail "$*"; }
}

build_setting() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"; }

# on BACKEND COMMAND...
on() {
    if [[ $1 == cuda ]]; then ${MOTES_EMULATOR:+"$MOTES_EMULATOR"} "${@:2}"; else "${@:2}"; fi
}

backends=(cpu)
if [[ $(on cuda "$build/bin/motes" info) =~ back\ end\ +cuda ]]; then
    backends+=(cuda)
elif [[ -n ${MOTES_EMULATOR-} ]]; then
    fail "$MOTES_EMULATOR gives this build no device"
fi

# build_project SOURCE FOLDER [CMAKE_ARGUMENT...]
build_project() {
    quietly cmake -S "$1" -B "$2" -DCMAKE_BUILD_TYPE=Release "${@:3}"
    quietly cmake --build "$2"
}

readings() { printf '%s\n' 1.5 2.5 6 7.5 3 0.25 4 2; }

# command_hash COMMAND MODEL BACKEND, where MODEL is a C file or the name of a built-in model.
command_hash() {
    printf 'type: |-\n  %s\n' "$2" >model.yaml
    if [[ $2 == *.c ]]; then echo 'heights: [1, 3, 7, 4, 2]' >>model.yaml; fi
    { echo y && readings; } |
        on "$3" "$1" run model.yaml - --backend "$3" \
            --particles 5003 --injection fixed --json |
        grep -oP '"state_hash": *"\K\w+'
}

# expect_hash MODEL ACTUAL WHAT
declare -A right_hashes
expect_hash() {
    : "${right_hashes[$1]:=$(command_hash "$build/bin/motes" "$1" cpu)}"
    [[ -n $2 && $2 == "${right_hashes[$1]}" ]] || fail "$3: $1 gives '$2', not ${right_hashes[$1]}"
    echo "$2  $1, $3"
}

# check_consumer FOLDER [RUNNER...]
check_consumer() {
    local backend row program name model
    quietly "${@:2}" "$1/exact"
    for backend in "${backends[@]}"; do
        for row in "with_shared own consumer/hills.c" "with_static own consumer/hills_double.c" \
            "with_shared growth growth" "with_static stochastic_volatility stochastic_volatility"; do
            read -r program name model <<<"$row"
            expect_hash "$model" "$(readings | on "$backend" "${@:2}" "$1/$program" "$name" "$backend")" \
                "$program on $backend"
        done
    done
}

# check_installation PREFIX: a project finds it, and its command compiles a model.
check_installation() {
    if grep -rlF -e "$checkout/" -e "$build/" "$1"; then fail "those files need the checkout"; fi
    build_project consumer found -DCMAKE_PREFIX_PATH="$1" -DRECKLESS_FLAGS='-Ofast;-march=native'
    if grep did_not_vectorise output; then fail "a false alarm"; fi
    check_consumer found
    expect_hash consumer/hills.c "$(command_hash "$1/bin/motes" consumer/hills.c cpu)" "the command"
}

# fetch_and_build FOLDER [CMAKE_ARGUMENT...]: the consumer, with the checkout's latest commit.
fetch_and_build() {
    local hidden=(-DCMAKE_DISABLE_FIND_PACKAGE_{GTest,PkgConfig,PNG,ZLIB,BZip2}"=ON")
    build_project consumer "$1" -DMOTES_URL="file://$checkout" \
        -DMOTES_TAG="$(git -C "$checkout" rev-parse HEAD)" -DMOTES_WERROR=ON "${hidden[@]}" "${@:2}"
}
