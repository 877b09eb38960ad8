/* Takes a file to S from C, for comparison with the other languages. Prints the codes of the warnings on one line, and
 * then a row of S for each frequency. Usage: parity table|structure|spectrum FILE FROM TO */
#include <qnmfast.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS = 9, VALUES = 4 * POINTS };

static void check(int code)
{
    if (code) {
        fprintf(stderr, "%s\n", qnmfast_last_error());
        exit(1);
    }
}

/* For a call that sets the last warnings. */
static void heed(int code)
{
    check(code);
    for (const char *c = qnmfast_last_warning_codes(); *c; c++)
        putchar(*c == '\n' ? ' ' : *c);
    putchar(' ');
}

static qnmfast_modes *modes_of(const char *kind, const char *path)
{
    qnmfast_modes *modes;
    if (!strcmp(kind, "table")) {
        qnmfast_modes *table;
        heed(qnmfast_modes_read(path, &table));
        heed(qnmfast_modes_prepare(table, QNMFAST_SYMMETRY_AUTO, QNMFAST_LOSS_AUTO, &modes));
    } else {
        qnmfast_spectrum *spectrum;
        heed(qnmfast_spectrum_read(path, NULL, &spectrum));
        heed(qnmfast_spectrum_fit(spectrum, NULL, QNMFAST_AS_IT_LOOKS, &modes));
    }
    return modes;
}

int main(int count, char **arguments)
{
    if (count != 5)
        return 2;
    double from = atof(arguments[3]), to = atof(arguments[4]), grid[POINTS];
    for (int f = 0; f < POINTS; f++)
        grid[f] = from + (to - from) * f / (POINTS - 1);

    qnmfast_complex s[VALUES];
    if (!strcmp(arguments[1], "structure")) {
        qnmfast_structure *structure;
        qnmfast_pieces *pieces;
        heed(qnmfast_structure_read(arguments[2], &structure));
        heed(qnmfast_structure_pieces(structure, from, to, NULL, 0, &pieces));
        heed(qnmfast_pieces_sweep(pieces, grid, POINTS, s, VALUES, 1));
    } else {
        qnmfast_model *model;
        heed(qnmfast_model_create(modes_of(arguments[1], arguments[2]), &model));
        heed(qnmfast_model_sweep(model, grid, POINTS, s, VALUES, 1));
    }
    putchar('\n');
    for (int i = 0; i < VALUES; i++)
        printf("%.17g,%.17g%c", s[i].re, s[i].im, i % 4 == 3 ? '\n' : ',');
    return 0;
}
