#!/usr/bin/env bash
# One build starts, and gives the same hashes, on a machine without CUDA's runtime, MPI and BLAS.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

quietly cmake --install "$build" --prefix "$work/prefix"
quietly cc -shared -fPIC "$here/hide_libraries.c" -o hide_libraries.so
bare() { LD_AUDIT=$work/hide_libraries.so "$@"; }
bare_motes() { bare prefix/bin/motes "$@"; }

# expect_said PATTERN...: in the latest output.
expect_said() {
    local pattern
    for pattern; do grep -qE -- "$pattern" output || { cat output >&2 && fail "no '$pattern'"; }; done
}

for library in prefix/bin/motes "prefix/$(build_setting CMAKE_INSTALL_LIBDIR)"/libmotes{,_io}.so; do
    if bare ldd "$library" | grep 'not found'; then fail "$library needs those libraries"; fi
done

# A library that the build has is named in the reason, and one that it lacks has a reason too.
cuda='has no CUDA' mpi='has no MPI' blas='has no BLAS'
quietly prefix/bin/motes info
grep -q "$cuda" output || cuda='CUDA runtime cannot be loaded: libcudart'
grep -q "$mpi" output || mpi='MPI cannot be loaded: libmpi'
grep -q "$blas" output || blas='lib.*(blas|lapack)'
quietly bare_motes info
expect_said "^devices +none: .*$cuda" "^back end +cpu" "^MPI +none: .*$mpi" "^BLAS +none: .*$blas"
quietly bare_motes info --json
expect_said "\"cuda_reason\": [^,]*$cuda" "\"mpi_reason\": [^,]*$mpi" "\"blas_reason\": [^,]*$blas"

for model in growth consumer/hills.c; do
    expect_hash $model "$(command_hash bare_motes $model auto)" "the command without them"
done
if bare_motes demo --backend cuda >output 2>&1; then fail "--backend cuda fell back to the CPU"; fi
expect_said "$cuda"
expect_hash growth "$(PMI_SIZE=2 command_hash bare_motes growth auto 2>output)" "a rank without them"
expect_said "warning: .*$mpi"

build_project consumer found -DCMAKE_PREFIX_PATH="$work/prefix"
backends=(cpu)
check_consumer found bare

# Where they are installed, a run on the CPU leaves them alone.
LD_DEBUG=files quietly command_hash prefix/bin/motes growth cpu
expect_said 'file=libc\.so'
if grep -E 'file=.*(libcudart|libmpi|blas)' output; then fail "a CPU run loaded those"; fi
