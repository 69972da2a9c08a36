#!/usr/bin/env bash
# A prefix that has been moved serves CMake, pkg-config and the command.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

quietly cmake --install "$build" --prefix "$work/first"
mv first prefix
check_installation "$work/prefix"
[[ $(readlink cache/motes/*/*/motes-link-headers) == *"$work/prefix/include"* ]] ||
    fail "the command did not use its own headers"
quietly prefix/bin/motes demo --particles 20000 --backend cpu

quietly cmake --build found --target scalar_scalar_check
grep -q transition_did_not_vectorise output || fail "no warning about a scalar loop"
if grep likelihood_did_not_vectorise output; then fail "a false alarm"; fi

if [[ -e prefix/include/motes_kernels ]]; then
    for program in cuda_by_motes_static cuda_by_motes; do
        quietly cmake --build found --target $program
        [[ $(found/$program) == *cudaSuccess ]] || fail "$program does not reach the CUDA runtime"
    done
fi

if [[ ${backends[*]} == *cuda ]]; then
    # shellcheck disable=SC2016
    odd='"a", $(b) `c`; d'
    mkdir "$odd"
    cp consumer/hills.c "$odd"
    cp consumer/hills_double.c "$odd/$odd.c"
    expect_hash consumer/hills_double.c "$(command_hash prefix/bin/motes "$odd/$odd.c" cuda)" \
        "the command on cuda"

    # C, but not C++.
    echo 'static const int class = 0;' | cat - consumer/scalar.c >only_c.c
    printf 'y\n1\n' >data.csv
    quietly on cuda prefix/bin/motes run only_c.c data.csv --particles 100
    grep -q 'can only run on the CPU' output || fail "no warning that the model has no kernels"
    grep -q '^only_c.c(1): error' output || fail "no message from nvcc"
    if CUDACXX=absent on cuda prefix/bin/motes run only_c.c data.csv --backend cuda 2>output; then
        fail "--backend cuda fell back to the CPU"
    fi
    grep -q CUDACXX output || fail "no message about the missing nvcc"
fi

libraries=$work/prefix/$(build_setting CMAKE_INSTALL_LIBDIR)
export PKG_CONFIG_PATH=$libraries/pkgconfig
read -ra flags < <(pkg-config --cflags --libs motes_io)
quietly cc "$here/load_model.c" -o load_shared "${flags[@]}"
[[ $(LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} ./load_shared consumer/scalar.c) == scalar ]] ||
    fail "libmotes_io.so does not compile a model"

rm "$libraries"/*.so*
read -ra flags < <(pkg-config --static --cflags --libs motes_io)
quietly cc "$here/load_model.c" -o load_static "${flags[@]}"
[[ $(MOTES_INCLUDE_DIR=prefix/include ./load_static consumer/scalar.c) == scalar ]] ||
    fail "libmotes_io.a does not compile a model"
