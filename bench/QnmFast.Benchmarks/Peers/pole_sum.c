/* The two-port pole sum as a C programmer would write it: planar blocks that the compiler vectorizes and keeps in
   registers, interleaved at the end. The number of points is a multiple of BLOCK. */
#include <complex.h>

#define BLOCK 16

void pole_sum(int count, const double complex *restrict poles, const double complex *restrict residues,
              int points, const double *restrict frequencies, double *restrict s)
{
    for (int first = 0; first < points; first += BLOCK) {
        _Alignas(64) double sum[8][BLOCK];
        for (int row = 0; row < 8; row++)
            for (int i = 0; i < BLOCK; i++)
                sum[row][i] = row == 0 || row == 6 ? -1 : 0;

        for (int n = 0; n < count; n++) {
            const double center = creal(poles[n]), decay = -cimag(poles[n]);
            const double complex *r = residues + 4 * n;
#pragma omp simd
            for (int i = 0; i < BLOCK; i++) {
                const double x = frequencies[first + i] - center, scale = 1 / (x * x + decay * decay);
                const double re = x * scale, im = -decay * scale;
#pragma GCC unroll 4
                for (int e = 0; e < 4; e++) {
                    sum[2 * e][i] += creal(r[e]) * re - cimag(r[e]) * im;
                    sum[2 * e + 1][i] += creal(r[e]) * im + cimag(r[e]) * re;
                }
            }
        }

#pragma omp simd
        for (int i = 0; i < BLOCK; i++)
#pragma GCC unroll 8
            for (int row = 0; row < 8; row++)
                s[8 * (long)(first + i) + row] = sum[row][i];
    }
}
