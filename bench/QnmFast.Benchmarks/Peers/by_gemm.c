/* Many ports as a real matrix product, with mirrors folded and a symmetric S computed once. A block of points at a time, the basis goes
   through dgemm, and the imaginary parts take their factor f while the block is in the cache. */
#include <stddef.h>

typedef void gemm(const char *, const char *, const int *, const int *, const int *, const double *, const double *, const int *,
                  const double *, const int *, const double *, double *, const int *, size_t, size_t);

/* shapes: centre, decay² and width² of each mode. weights: a column of 2 * entries for each mode's U and V, and one for the constant.
   sources: the entry that each of a matrix's slots copies. basis and triangles: room for a block. */
void by_gemm(gemm *dgemm, int block, int modes, const double *restrict shapes, int entries, const double *weights, int slots,
             const int *restrict sources, int points, const double *restrict f, double *restrict basis, double *triangles, double *s)
{
    const int rows = 2 * entries, inner = 2 * modes + 1;
    const double one = 1, zero = 0;
    for (int first = 0; first < points; first += block) {
        for (int n = 0; n < modes; n++) {
            const double *mode = shapes + 3 * n;
#pragma omp simd
            for (int i = 0; i < block; i++) {
                const double x = f[first + i], z = (x - mode[0]) * (x + mode[0]) + mode[1], v = 1 / (z * z + mode[2]);
                basis[2 * n * block + i] = z * v;
                basis[(2 * n + 1) * block + i] = v;
            }
        }
        for (int i = 0; i < block; i++)
            basis[2 * modes * block + i] = 1;

        double *matrices = s + 2L * slots * first, *sums = entries == slots ? matrices : triangles;
        dgemm("N", "T", &rows, &block, &inner, &one, weights, &rows, basis, &block, &zero, sums, &rows, 1, 1);
        for (int i = 0; i < block; i++) {
            double *row = sums + (long)rows * i;
            const double x = f[first + i];
#pragma omp simd
            for (int k = 0; k < rows; k++)
                row[k] *= k & 1 ? x : 1;
            if (entries < slots)
                for (int slot = 0; slot < slots; slot++)
                    __builtin_memcpy(matrices + 2 * ((long)slots * i + slot), row + 2 * sources[slot], 2 * sizeof(double));
        }
    }
}
