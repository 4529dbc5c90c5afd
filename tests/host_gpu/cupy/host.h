// What the kernels use of CUDA, for the host's compiler.
//
// The threads of a block run one after another, from the last to the first. So what a thread shuffles down,
// or leaves in shared memory for thread 0, is there before it is read.
#include <cmath>
#include <cstdlib>

#define __device__
#define __global__
#define __shared__ static thread_local

struct Index { int x; };
static thread_local Index threadIdx, blockIdx, gridDim;
static thread_local unsigned long long shuffled[1024][32];

inline void __syncthreads() {}
inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
template <class T> T __ldcs(const T *address) { return *address; }
template <class T> void atomicAdd(T *address, T change) { *address += change; }

inline unsigned long long __shfl_down_sync(unsigned, unsigned long long value, int distance) {
    shuffled[threadIdx.x][distance] = value;
    return threadIdx.x % 32 + distance < 32 ? shuffled[threadIdx.x + distance][distance] : value;
}

template <class Body> void run_grid(int blocks, int threads, bool backward, Body body) {
    gridDim.x = blocks;
    for (int block = 0; block < blocks; block++) {
        blockIdx.x = backward ? blocks - 1 - block : block;
        for (threadIdx.x = threads - 1; threadIdx.x >= 0; threadIdx.x--) body();
    }
}
