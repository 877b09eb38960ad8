/* QnmFast: the scattering matrix of a device from its quasi-normal modes.
 *
 * Time goes as exp(-iwt), and a pole is frequency - i*decay. Layouts are those of the .NET library.
 * Every array comes with its length in elements, which is checked. A function that returns int returns a QNMFAST_ code, and
 * throws nothing. Handles are immutable: any number of threads may share one until it is freed.
 * The library must not be unloaded, nor used in the child of a fork. */
#ifndef QNMFAST_H
#define QNMFAST_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The layout of double _Complex, std::complex<double> and complex(c_double_complex). */
typedef struct { double re, im; } qnmfast_complex;

typedef struct qnmfast_modes qnmfast_modes;
typedef struct qnmfast_model qnmfast_model;
typedef struct qnmfast_batch qnmfast_batch;
typedef struct qnmfast_objective qnmfast_objective;

/* Return codes. Their values never change. */
enum {
    QNMFAST_OK = 0,
    QNMFAST_NULL_POINTER = 1,
    QNMFAST_BAD_ARGUMENT = 2, /* a wrong length, a bad mode, a handle of the wrong kind */
    QNMFAST_NUMERICAL = 3,    /* valid input, but no result that can be trusted */
    QNMFAST_OUT_OF_MEMORY = 4,
    QNMFAST_BAD_FILE = 5,
    QNMFAST_OTHER = 6
};

/* The status of one design in a batch. From QNMFAST_SINGULAR on, its results are NaN. */
enum { QNMFAST_SOLVED = 0, QNMFAST_ILL_CONDITIONED = 1, QNMFAST_SINGULAR = 2, QNMFAST_INVALID_INPUT = 3 };

enum { QNMFAST_TUNE_AUTO = 0, QNMFAST_TUNE_ANGLE = 1, QNMFAST_TUNE_COUPLINGS = 2, QNMFAST_TUNE_RESIDUES = 3 };

/* Start from {sizeof(qnmfast_options)}: zero is every field's default. A null options pointer means the defaults too. */
typedef struct {
    int32_t size;
    int32_t no_mirror;                  /* nonzero: add no mirror modes */
    const qnmfast_complex *lossy_poles; /* one per mode, or null */
    int64_t lossy_poles_length;
    const double *port_delays;          /* one per port, or null */
    int64_t port_delays_length;
    const qnmfast_complex *direct;      /* the background C row by row, or null for -I */
    int64_t direct_length;
} qnmfast_options;

/* Set size before the call. The pointers stay valid until the modes are freed. */
typedef struct {
    int32_t size;
    int32_t ports;
    int32_t count;      /* after listed mirrors are dropped */
    int32_t reciprocal; /* zero if the modes came from a table that says it is not */
    const qnmfast_complex *poles;
    const qnmfast_complex *couplings;
    const char *unit;   /* a table's frequency unit, or "" */
    const qnmfast_options *options;
} qnmfast_modes_view;

/* The general form and the band, which fitted tables have. Start from {sizeof(qnmfast_form)}: zero means neither. */
typedef struct {
    int32_t size;
    const qnmfast_complex *input_couplings; /* K, laid out like the couplings D: S = C - sum D K^t / (i (f - pole)) */
    int64_t input_couplings_length;
    double band_from, band_to;              /* where the modes hold; both zero if they claim no band */
} qnmfast_form;

/* Limits on |S| in dB from one frequency to another; NaN for no limit. */
typedef struct { double from, to, min_db, max_db; } qnmfast_band;

const char *qnmfast_version(void);

/* "AVX-512", "AVX2", "SSE" or "NEON": which build the loader chose for this processor. */
const char *qnmfast_instruction_set(void);

/* Why this thread's last failed call failed. UTF-8, valid until its next failure. */
const char *qnmfast_last_error(void);

/* The notes and warnings, a line each, of this thread's last call that made modes or a model, or swept a model that has a
 * band; usually "". */
const char *qnmfast_last_warning(void);

/* Mode n's coupling to port p is couplings[n * ports + p]. */
int qnmfast_modes_create(const qnmfast_complex *poles, int64_t poles_length, const qnmfast_complex *couplings,
                         int64_t couplings_length, int32_t ports, const qnmfast_options *options, qnmfast_modes **modes);

/* The same, with input couplings or a band. With input couplings the scale of the couplings counts, and direct may be any matrix. */
int qnmfast_modes_create_form(const qnmfast_complex *poles, int64_t poles_length, const qnmfast_complex *couplings,
                              int64_t couplings_length, int32_t ports, const qnmfast_options *options, const qnmfast_form *form,
                              qnmfast_modes **modes);

/* Reads a mode table in any form that the command line reads without options. */
int qnmfast_modes_read(const char *path, qnmfast_modes **modes);

int qnmfast_modes_get(const qnmfast_modes *modes, qnmfast_modes_view *view);

/* Set size before the call. The pointer stays valid until the modes are freed. */
int qnmfast_modes_get_form(const qnmfast_modes *modes, qnmfast_form *form);

/* Makes S symmetric. angles receives how far each mode turned, in radians; it may be null with length 0. */
int qnmfast_modes_tune(const qnmfast_modes *modes, int32_t method, qnmfast_modes **tuned, double *angles, int64_t angles_length);

/* Never tunes. The model does not need the modes afterwards. */
int qnmfast_model_create(const qnmfast_modes *modes, qnmfast_model **model);

/* s[(f * ports + p) * ports + q]. threads: 1 for the calling thread alone, 0 for every core. */
int qnmfast_model_sweep(const qnmfast_model *model, const double *frequencies, int64_t points, qnmfast_complex *s,
                        int64_t s_length, int32_t threads);

/* k = M^-1 D^H for designs laid end to end, laid out like the couplings. No mirrors are added. */
int qnmfast_solve(const qnmfast_complex *poles, int64_t poles_length, const qnmfast_complex *couplings, int64_t couplings_length,
                  int32_t modes, int32_t ports, qnmfast_complex *k, int64_t k_length, int32_t *status, int64_t designs,
                  int32_t threads);

/* A plan for many designs of one shape on one grid. */
int qnmfast_batch_create(int32_t modes, int32_t ports, const double *frequencies, int64_t points, const qnmfast_options *options,
                         qnmfast_batch **batch);

/* One spectrum after another. */
int qnmfast_batch_sweep(const qnmfast_batch *batch, const qnmfast_complex *poles, int64_t poles_length,
                        const qnmfast_complex *couplings, int64_t couplings_length, qnmfast_complex *s, int64_t s_length,
                        int32_t *status, int64_t designs, int32_t threads);

/* One value per design. With both gradients null, only that; otherwise also dJ/d(Re z) + i dJ/d(Im z), in arrays as long as the
 * poles and the couplings. */
int qnmfast_batch_evaluate(const qnmfast_batch *batch, const qnmfast_objective *objective, const qnmfast_complex *poles,
                           int64_t poles_length, const qnmfast_complex *couplings, int64_t couplings_length, double *values,
                           int32_t *status, int64_t designs, qnmfast_complex *pole_gradients,
                           qnmfast_complex *coupling_gradients, int32_t threads);

/* The same two with loss, by the paper's formula. lossy_poles and their gradients are as long as the poles. Where a pole's absorption
 * stays fixed as it moves, its gradient is the sum of the lossless and the lossy one. */
int qnmfast_batch_sweep_lossy(const qnmfast_batch *batch, const qnmfast_complex *poles, const qnmfast_complex *lossy_poles,
                              int64_t poles_length, const qnmfast_complex *couplings, int64_t couplings_length,
                              qnmfast_complex *s, int64_t s_length, int32_t *status, int64_t designs, int32_t threads);
int qnmfast_batch_evaluate_lossy(const qnmfast_batch *batch, const qnmfast_objective *objective, const qnmfast_complex *poles,
                                 const qnmfast_complex *lossy_poles, int64_t poles_length, const qnmfast_complex *couplings,
                                 int64_t couplings_length, double *values, int32_t *status, int64_t designs,
                                 qnmfast_complex *pole_gradients, qnmfast_complex *lossy_pole_gradients,
                                 qnmfast_complex *coupling_gradients, int32_t threads);

/* Objectives. entries holds (output, input) pairs of ports, counted from 0. Targets are target[f * entry_count + e]; weights are
 * laid out likewise, or null for all 1. */

/* The sum of w |S - T|^2. */
int qnmfast_objective_least_squares(const int32_t *entries, int64_t entry_count, const qnmfast_complex *target,
                                    const double *weights, int64_t length, qnmfast_objective **objective);

/* The sum of w (|S|^2 - T)^2. */
int qnmfast_objective_power(const int32_t *entries, int64_t entry_count, const double *target, const double *weights,
                            int64_t length, qnmfast_objective **objective);

/* The mean of |S|^2 over a band. It and a mask are refused by a batch on another grid. A band must not reach more than a step past the
 * grid, except by an infinite edge. */
int qnmfast_objective_average(int32_t output, int32_t input, const double *frequencies, int64_t points, double from, double to,
                              qnmfast_objective **objective);

/* The worst margin in dB to a mask. It has no gradient. */
int qnmfast_objective_mask(int32_t output, int32_t input, const double *frequencies, int64_t points, const qnmfast_band *bands,
                           int64_t band_count, qnmfast_objective **objective);

/* Frees a handle of any kind, once. Null is allowed. */
void qnmfast_free(void *handle);

#ifdef __cplusplus
}
#endif

#endif
