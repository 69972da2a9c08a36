#!/usr/bin/env bash
# Cross-built for aarch64 and run under qemu-user, Motes gives the same hashes.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

fetch_and_build crossed -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DMOTES_CUDA=OFF -DMOTES_MPI=OFF -DMOTES_BLAS=OFF \
    -DCMAKE_C_FLAGS=-ffinite-math-only -DRECKLESS_FLAGS='-fno-fast-math;-Ofast;-ffast-math'
backends=(cpu)
check_consumer crossed qemu-aarch64 -L /usr/aarch64-linux-gnu
