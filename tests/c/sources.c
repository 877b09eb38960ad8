/* Structures, fits, corrections, filters, delays and circuits from C, each against a closed form or a law. */
#include <complex.h>
#include <math.h>
#include <qnmfast.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    do { if (!(condition)) { printf("line %d: %s\n", __LINE__, qnmfast_last_error()); exit(1); } } while (0)

/* Released structs keep their layout. */
_Static_assert(sizeof(qnmfast_options) == 56 && offsetof(qnmfast_options, direct) == 40, "qnmfast_options");
_Static_assert(sizeof(qnmfast_modes_view) == 48 && offsetof(qnmfast_modes_view, unit) == 32, "qnmfast_modes_view");
_Static_assert(sizeof(qnmfast_band) == 32, "qnmfast_band");

enum { POINTS = 60, VALUES = 4 * POINTS };

static double grid[POINTS];
static qnmfast_complex exact[VALUES], s[VALUES];

static double complex value(qnmfast_complex z) { return z.re + I * z.im; }

/* Airy's formulas for a slab of index 3, one unit thick. */
static int slab(void *calls, const double *frequencies, int64_t points, qnmfast_complex *out)
{
    ++*(int *)calls;
    for (int64_t f = 0; f < points; f++) {
        double complex phase = cexp(6 * M_PI * I * frequencies[f]), loop = 1 - phase * phase / 4;
        double complex r = (phase * phase - 1) / 2 / loop, t = 0.75 * phase / loop;
        out[4 * f] = out[4 * f + 3] = (qnmfast_complex){creal(r), cimag(r)};
        out[4 * f + 1] = out[4 * f + 2] = (qnmfast_complex){creal(t), cimag(t)};
    }
    return 0;
}

static int broken(void *context, const double *frequencies, int64_t points, qnmfast_complex *out)
{
    (void)context, (void)frequencies, (void)points, (void)out;
    return 42;
}

static int stopping(void *stop, const double *frequencies, int64_t points, qnmfast_complex *out)
{
    int calls = 0;
    return qnmfast_stop_request(stop) || slab(&calls, frequencies, points, out);
}

static int is_exact(double tolerance)
{
    for (int i = 0; i < VALUES; i++)
        if (!(cabs(value(s[i]) - value(exact[i])) <= tolerance))
            return 0;
    return 1;
}

/* Sweeps into s, and frees the modes. */
static void sweep(qnmfast_modes *modes)
{
    qnmfast_model *model;
    CHECK(!qnmfast_model_create(modes, &model) && !qnmfast_model_sweep(model, grid, POINTS, s, VALUES, 1));
    qnmfast_free(model);
    qnmfast_free(modes);
}

static void structures(void)
{
    qnmfast_structure *film, *holes;
    qnmfast_solver *solver;
    qnmfast_modes *modes;
    qnmfast_report report = {.size = sizeof report};
    const char *json;
    double frequency;
    int32_t ports, harmonics;
    CHECK(qnmfast_structure_parse("{\"layers\": 1}", &film) == QNMFAST_BAD_FILE && !film);
    CHECK(qnmfast_structure_read("no such file.json", &film) == QNMFAST_BAD_FILE);
    CHECK(!qnmfast_structure_parse("{\"unit\": \"um\", \"layers\": [{\"thickness\": 1, \"index\": 3}]}", &film));
    CHECK(!qnmfast_structure_json(film, &json) && strstr(json, "\"epsilon\": 9"));
    CHECK(!qnmfast_structure_frequency(film, "2000nm", &frequency) && fabs(frequency - 0.5) < 1e-15);

    CHECK(!qnmfast_structure_modes(film, grid[0], grid[POINTS - 1], NULL, 0, &modes));
    CHECK(!qnmfast_modes_get_report(modes, &report) && report.solves > 0 && report.error <= 1e-6);
    sweep(modes);
    CHECK(is_exact(1e-6));

    qnmfast_structure *tilted;
    const char *parameters;
    CHECK(!qnmfast_structure_set(film, "angle=30", &tilted));
    CHECK(!qnmfast_structure_parameters(tilted, &parameters) && strstr(parameters, "angle=30\n") == parameters);

    qnmfast_structure *grating;
    qnmfast_solver_options few = {.size = sizeof few, .harmonics = 5};
    CHECK(!qnmfast_structure_parse(
        "{\"unit\": \"nm\", \"period\": 800, \"layers\": [{\"thickness\": 90,"
        " \"segments\": [{\"width\": 300, \"index\": 2}, {\"width\": 500, \"index\": 1}]}]}", &grating));
    CHECK(!qnmfast_solver_create(grating, 1 / 700.0, 1 / 600.0, &few, 1, &solver));
    CHECK(!strcmp(qnmfast_last_warning_codes(), "diffraction"));
    CHECK(!qnmfast_structure_reword(grating, "1um") && strstr(qnmfast_last_warning(), "Past 0.8 um"));

    /* Holes of the slab's own material take the solver for two directions to the same answer. */
    qnmfast_solver_options coarse = {.size = sizeof coarse, .harmonics = 5};
    CHECK(!qnmfast_structure_parse(
        "{\"period\": [0.2, 0.2], \"polarization\": \"x\", \"layers\": [{\"thickness\": 1, \"index\": 3,"
        " \"shapes\": [{\"circle\": 0.05, \"index\": 3.0000001}]}]}", &holes));
    CHECK(!qnmfast_solver_create(holes, 0, 1, &coarse, 1, &solver));
    CHECK(!qnmfast_solver_get(solver, &ports, &harmonics) && ports == 2 && harmonics == 5);
    CHECK(!qnmfast_solver_sweep(solver, grid, POINTS, s, VALUES, 0) && is_exact(1e-5));

    double absorbed[2] = {1, 1};
    CHECK(!qnmfast_solver_absorption(solver, grid, 1, absorbed, 2, 1) && fabs(absorbed[0]) + fabs(absorbed[1]) < 1e-9);
}

static void fits(void)
{
    qnmfast_fit_options band = {.size = sizeof band, .band_from = grid[0], .band_to = grid[POINTS - 1]};
    qnmfast_fit_options noisy = {.size = sizeof noisy, .method = QNMFAST_FIT_LEAST_SQUARES};
    qnmfast_modes *modes;
    qnmfast_stop *stop;
    int calls = 0;
    CHECK(!qnmfast_fit_solver(slab, &calls, 2, &band, 1, &modes) && calls > 0);
    sweep(modes);
    CHECK(is_exact(1e-6));
    CHECK(!qnmfast_fit_samples(grid, POINTS, exact, VALUES, 2, NULL, &modes));
    sweep(modes);
    CHECK(is_exact(1e-6));
    CHECK(!qnmfast_fit_samples(grid, POINTS, exact, VALUES, 2, &noisy, &modes));
    sweep(modes);
    CHECK(is_exact(1e-4));

    CHECK(qnmfast_fit_solver(broken, NULL, 2, &band, 1, &modes) == QNMFAST_CALLBACK_FAILED && !modes);
    CHECK(strstr(qnmfast_last_error(), "returned 42"));
    CHECK(qnmfast_fit_solver(NULL, NULL, 2, &band, 1, &modes) == QNMFAST_NULL_POINTER);
    CHECK(!qnmfast_stop_create(&stop) && !qnmfast_stop_watch(stop));
    CHECK(qnmfast_fit_solver(stopping, stop, 2, &band, 1, &modes) == QNMFAST_STOPPED && !modes);
    CHECK(!qnmfast_stop_watch(NULL));
    qnmfast_free(stop);
}

static void corrections(const char *table)
{
    qnmfast_modes *raw, *completed, *passive;
    CHECK(!qnmfast_modes_read(table, &raw) && !qnmfast_modes_complete(raw, NULL, 0, NULL, 0, NULL, 0, &completed));
    CHECK(!qnmfast_modes_passive(completed, &passive));
    sweep(passive);
    for (int f = 0; f < POINTS; f++) {
        CHECK(cabs(value(s[4 * f + 1]) - value(s[4 * f + 2])) < 1e-8);
        CHECK(hypot(cabs(value(s[4 * f])), cabs(value(s[4 * f + 2]))) <= 1 + 1e-12);
    }
}

/* One resonator passes everything at its centre, with a delay of 1/(pi * width). */
static void filter(void)
{
    qnmfast_filter terms = {.size = sizeof terms, .family = QNMFAST_BUTTERWORTH, .order = 1, .center = 2, .bandwidth = 0.05};
    qnmfast_modes *modes;
    qnmfast_model *model;
    const char *text;
    double delays[4];
    CHECK(!qnmfast_filter_modes(&terms, &modes) && !qnmfast_model_create(modes, &model));
    CHECK(!qnmfast_model_group_delay(model, &terms.center, 1, 0, delays, 4) && fabs(delays[2] * M_PI * 0.1 - 1) < 1e-9);
    CHECK(!qnmfast_model_spice(model, "tank", 1e9, NULL, 0, &text) && strstr(text, ".subckt tank p1 p2"));
    CHECK(qnmfast_model_spice(model, "two words", 1e9, NULL, 0, &text) == QNMFAST_BAD_ARGUMENT && !text);
}

/* The slab's S depends on thickness times frequency alone. */
static int slabs(void *calls, const double *points, int64_t count, qnmfast_complex *out)
{
    for (int64_t i = 0; i < count; i++)
        slab(calls, &(double){points[2 * i] * points[2 * i + 1]}, 1, out + 4 * i);
    return 0;
}

static void families(void)
{
    qnmfast_family_options options = {.size = sizeof options, .parameters = 1, .names = "thickness", .ranges = (double[]){0.9, 1.2},
                                      .band_from = 0.1, .band_to = 0.5, .ports = 2};
    qnmfast_family *family;
    qnmfast_resonance rows[4];
    int64_t count;
    int calls = 0;
    double thickness = 1, outside = 2;
    CHECK(!qnmfast_family_from_solver(slabs, &calls, &options, 1, &family));
    CHECK(!qnmfast_family_sweep(family, &thickness, 1, grid, POINTS, s, VALUES, 1) && is_exact(1e-4));
    CHECK(!qnmfast_family_track(family, &thickness, 1, 0, &thickness, 1, rows, 4, &count) && count >= 2);
    CHECK(fabs(rows[1].frequency - 1.0 / 3) < 1e-4 && fabs(rows[1].q - M_PI / log(2)) < 1e-2);
    CHECK(qnmfast_family_sweep(family, &outside, 1, grid, POINTS, s, VALUES, 1) == QNMFAST_BAD_ARGUMENT);
}

static void designs(void)
{
    double power[POINTS], start = 1.15;
    for (int f = 0; f < POINTS; f++)
        power[f] = pow(hypot(exact[4 * f + 2].re, exact[4 * f + 2].im), 2);
    qnmfast_design_options options = {.size = sizeof options, .parameters = 1, .names = "thickness", .ranges = (double[]){0.9, 1.2},
                                      .frequencies = grid, .power = power, .points = POINTS, .output = 1, .ports = 2, .start = &start};
    qnmfast_design_view view = {.size = sizeof view};
    qnmfast_design *design;
    int calls = 0;
    CHECK(!qnmfast_design_from_solver(slabs, &calls, &options, 1, &design) && !qnmfast_design_get(design, &view));
    CHECK(view.reached && view.parameters == 1 && fabs(view.values[0] - 1) < 1e-3 && view.figures[0] < 0.01);
    options.measures = "{}";
    CHECK(qnmfast_design_from_solver(slabs, &calls, &options, 1, &design) == QNMFAST_BAD_ARGUMENT);
}

int main(int count, char **arguments)
{
    int calls = 0;
    CHECK(count == 2);
    for (int f = 0; f < POINTS; f++)
        grid[f] = 0.1 + 0.4 * f / (POINTS - 1);
    slab(&calls, grid, POINTS, exact);
    structures();
    fits();
    corrections(arguments[1]);
    filter();
    families();
    designs();
    printf("structures, fits, corrections and circuits on %s\n", qnmfast_instruction_set());
    return 0;
}
