#!/usr/bin/env bash
# Each shared library exports the functions of its public headers and nothing else, and each static
# one keeps its names out of the user's way.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

# check_library NAME HEADER...
check_library() {
    local library=$build/lib/lib$1
    [[ $(readelf -d "$library.so") == *"soname: [lib$1.so.1]"* ]] || fail "the soname of lib$1"
    (cd "$checkout/include/motes" && cat "${@:2}") | tr '\n' ' ' |
        grep -oP '(?<!#define )MOTES_API [^(;]*?\K\w+(?=\()' | sort >declared
    nm -D --defined-only --format=just-symbols "$library.so" | sort >exported
    diff declared exported || fail "lib$1.so exports (>) other names than its headers declare (<)"
    # Weak symbols, which C++ templates are, cannot clash; nor can those that nvcc makes unique.
    nm --defined-only --extern-only "$library.a" | grep -P '^\w+ [BDRT] ' >strong
    if grep -vP ' motes_|_ZNK?9motes_gpu|_GLOBAL__N_' strong; then fail "lib$1.a has those names"; fi
    echo "lib$1 exports its $(wc -l <exported) functions"
}

check_library motes motes.h models.h localize.h
check_library motes_io io.h
if [[ -e $build/lib/libmotes_mpi.so ]]; then check_library motes_mpi mpi.h; fi
if readelf -d "$build/lib/libmotes.so" | grep -E 'NEEDED.*(yaml|png|libz|bz2|mpi|cuda|blas)'; then
    fail "the filters need those libraries"
fi
