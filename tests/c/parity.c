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

static qnmfast_modes *modes_of(const char *kind, const char *path, double from, double to)
{
    qnmfast_modes *modes;
    if (!strcmp(kind, "table")) {
        qnmfast_modes *table;
        heed(qnmfast_modes_read(path, &table));
        heed(qnmfast_modes_prepare(table, QNMFAST_SYMMETRY_AUTO, QNMFAST_LOSS_AUTO, &modes));
    } else if (!strcmp(kind, "structure")) {
        qnmfast_structure *structure;
        heed(qnmfast_structure_read(path, &structure));
        heed(qnmfast_structure_modes(structure, from, to, NULL, 0, &modes));
    } else {
        qnmfast_spectrum *spectrum;
        qnmfast_spectrum_view data = {.size = sizeof data};
        heed(qnmfast_spectrum_read(path, &spectrum));
        check(qnmfast_spectrum_get(spectrum, &data));
        qnmfast_fit_options options = {.size = sizeof options, .for_circuit = data.references != NULL};
        heed(qnmfast_fit_samples(data.frequencies, data.points, data.s, 4 * data.points, data.ports, &options, &modes));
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

    qnmfast_model *model;
    qnmfast_complex s[VALUES];
    heed(qnmfast_model_create(modes_of(arguments[1], arguments[2], from, to), &model));
    heed(qnmfast_model_sweep(model, grid, POINTS, s, VALUES, 1));
    putchar('\n');
    for (int i = 0; i < VALUES; i++)
        printf("%.17g,%.17g%c", s[i].re, s[i].im, i % 4 == 3 ? '\n' : ',');
    return 0;
}
