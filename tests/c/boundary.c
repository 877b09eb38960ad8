/* The C boundary: bad calls give codes, threads share a model and keep their own errors, and memory stays flat. */
#include <pthread.h>
#include <qnmfast.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define CHECK(condition) do { if (!(condition)) { printf("line %d: %s\n", __LINE__, qnmfast_last_error()); exit(1); } } while (0)

enum { POINTS = 500, THREADS = 8 };

static const qnmfast_complex poles[] = {{0.4, -0.02}, {0.6, -0.03}}, couplings[] = {{1, 0}, {0.5, 0.2}, {1, 0}, {-1, 0.1}};
static double frequencies[POINTS];
static qnmfast_complex expected[4 * POINTS];
static qnmfast_model *shared;

static void *sweep_often(void *number)
{
    qnmfast_complex s[4 * POINTS];
    char own[32];
    sprintf(own, "s holds %ld values", (long)number);
    for (int i = 0; i < 300; i++) {
        CHECK(qnmfast_model_sweep(shared, frequencies, POINTS, s, (long)number, 1) == QNMFAST_BAD_ARGUMENT);
        CHECK(qnmfast_model_sweep(shared, frequencies, POINTS, s, 4 * POINTS, 1) == QNMFAST_OK);
        CHECK(memcmp(s, expected, sizeof s) == 0 && strstr(qnmfast_last_error(), own));
    }
    return NULL;
}

static long peak_after_cycles(int cycles)
{
    for (int i = 0; i < cycles; i++) {
        qnmfast_modes *modes;
        qnmfast_model *model;
        qnmfast_modes_view view = {.size = sizeof view};
        CHECK(!qnmfast_modes_create(poles, 2, couplings, 4, 2, NULL, &modes) && !qnmfast_model_create(modes, &model));
        CHECK(!qnmfast_modes_get(modes, &view) && view.poles[1].re == 0.6);
        qnmfast_free(modes);
        qnmfast_free(model);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

int main(void)
{
    qnmfast_modes *modes;
    qnmfast_options unsized = {0};
    int32_t status;
    CHECK(qnmfast_modes_create(NULL, 2, couplings, 4, 2, NULL, &modes) == QNMFAST_NULL_POINTER && !modes);
    CHECK(qnmfast_modes_create(poles, 2, couplings, 4, 2, NULL, NULL) == QNMFAST_NULL_POINTER);
    CHECK(qnmfast_modes_create(poles, 2, couplings, 3, 2, NULL, &modes) == QNMFAST_BAD_ARGUMENT);
    CHECK(qnmfast_modes_create(poles, -1, couplings, 4, 2, NULL, &modes) == QNMFAST_BAD_ARGUMENT);
    CHECK(qnmfast_modes_create(poles, 2, couplings, 4, 2, &unsized, &modes) == QNMFAST_BAD_ARGUMENT);
    CHECK(qnmfast_modes_read("no such table.csv", &modes) == QNMFAST_BAD_FILE);
    CHECK(qnmfast_model_create(NULL, &shared) == QNMFAST_NULL_POINTER);
    CHECK(qnmfast_solve(poles, 2, couplings, 4, 2, 2, NULL, 4, &status, 1, 1) == QNMFAST_NULL_POINTER);
    CHECK(qnmfast_batch_evaluate(NULL, NULL, poles, 2, couplings, 4, frequencies, &status, 1, NULL, NULL, 1) == QNMFAST_NULL_POINTER);
    qnmfast_free(NULL);

    for (int f = 0; f < POINTS; f++)
        frequencies[f] = f / (double)POINTS;
    CHECK(!qnmfast_modes_create(poles, 2, couplings, 4, 2, NULL, &modes) && !qnmfast_model_create(modes, &shared));
    CHECK(qnmfast_model_sweep((qnmfast_model *)modes, frequencies, POINTS, expected, 4 * POINTS, 1) == QNMFAST_BAD_ARGUMENT);
    CHECK(qnmfast_model_sweep(shared, frequencies, POINTS, expected, 4 * POINTS, 0) == QNMFAST_OK);

    pthread_t threads[THREADS];
    for (long i = 0; i < THREADS; i++)
        CHECK(!pthread_create(&threads[i], NULL, sweep_often, (void *)i));
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);

    /* A leak of one model a cycle would add some hundreds of megabytes. */
    long warm = peak_after_cycles(50000), later = peak_after_cycles(100000);
    printf("peak memory: %ld KB, and %ld KB after 100000 more cycles\n", warm, later);
    CHECK(later - warm < 8192);
    return 0;
}
