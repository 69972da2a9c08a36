#!/usr/bin/env bash
# A project fetches Motes from a git URL and builds it with clang, with no file libraries in sight.
# Its flags for fast arithmetic change no bit.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

fetch_and_build fetched -DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS_RELEASE=-Ofast \
    -DRECKLESS_FLAGS='-ffast-math;-ffp-contract=fast;-march=native' \
    -DCMAKE_CUDA_FLAGS='--use_fast_math -Xcompiler=-ffast-math'
if nm fetched/_deps/motes-build/lib/libmotes.so | grep set_fast_math; then
    fail "libmotes.so would flush tiny numbers to zero in every program"
fi
check_consumer fetched
