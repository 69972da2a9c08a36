/* Calls the CUDA runtime itself, in a way that needs no device. */
#include <motes/motes.h>

#include <stdio.h>

const char *cudaGetErrorName(int error);

int main(void) { return printf("%s %s\n", motes_version(), cudaGetErrorName(0)) < 0; }
