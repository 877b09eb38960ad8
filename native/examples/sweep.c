/* Prints the S of a two-port table, untuned, as CSV rows. Usage: sweep_c TABLE */
#include <qnmfast.h>
#include <stdio.h>

enum { POINTS = 40 };

int main(int argc, char **argv)
{
    double frequencies[POINTS];
    qnmfast_complex s[POINTS][2][2];
    qnmfast_modes *modes = NULL;
    qnmfast_model *model = NULL;
    for (int f = 0; f < POINTS; f++)
        frequencies[f] = 0.01 + 0.02 * f;

    int failed = qnmfast_modes_read(argc > 1 ? argv[1] : NULL, &modes) || qnmfast_model_create(modes, &model)
        || qnmfast_model_sweep(model, frequencies, POINTS, &s[0][0][0], 4 * POINTS, 1);
    fprintf(stderr, "%s\n", failed ? qnmfast_last_error() : qnmfast_instruction_set());
    for (int f = 0; f < POINTS && !failed; f++) {
        printf("%.17g", frequencies[f]);
        for (int entry = 0; entry < 4; entry++)
            printf(",%.17g,%.17g", s[f][entry / 2][entry % 2].re, s[f][entry / 2][entry % 2].im);
        printf("\n");
    }

    qnmfast_free(model);
    qnmfast_free(modes);
    return failed;
}
