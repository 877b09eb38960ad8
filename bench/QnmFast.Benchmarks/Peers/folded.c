/* The strongest C that we know for a reciprocal two-port: mirrors folded, and S12 = S21. Each mode has its centre, decay², width²
   and 12 weights, as in PoleTable. The number of points is a multiple of BLOCK. */
#define BLOCK 16

void folded(int modes, const double *restrict table, int points, const double *restrict f, double *restrict s)
{
    for (int first = 0; first < points; first += BLOCK) {
        _Alignas(64) double sum[6][BLOCK];
        for (int row = 0; row < 6; row++)
            for (int i = 0; i < BLOCK; i++)
                sum[row][i] = row == 0 || row == 4 ? -1 : 0;

        for (int n = 0; n < modes; n++) {
            const double *mode = table + 15 * n;
#pragma omp simd
            for (int i = 0; i < BLOCK; i++) {
                const double x = f[first + i], z = (x - mode[0]) * (x + mode[0]) + mode[1];
                const double v = 1 / (z * z + mode[2]), u = z * v;
#pragma GCC unroll 6
                for (int row = 0; row < 6; row++)
                    sum[row][i] += mode[3 + 2 * row] * u + mode[4 + 2 * row] * v;
            }
        }

#pragma omp simd
        for (int i = 0; i < BLOCK; i++) {
            const double x = f[first + i];
            double *matrix = s + 8L * (first + i);
            matrix[0] = sum[0][i];
            matrix[1] = sum[1][i] * x;
            matrix[2] = matrix[4] = sum[2][i];
            matrix[3] = matrix[5] = sum[3][i] * x;
            matrix[6] = sum[4][i];
            matrix[7] = sum[5][i] * x;
        }
    }
}
