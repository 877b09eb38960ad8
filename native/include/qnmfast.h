/* QnmFast: the scattering matrix of a device from its quasi-normal modes.
 *
 * Time goes as exp(-iwt), and a pole is frequency - i*decay. Layouts are those of the .NET library.
 * Every array comes with its length in elements, which is checked. A function that returns int returns a QNMFAST_ code,
 * and throws nothing. Handles are immutable: any number of threads may share one until it is freed.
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
typedef struct qnmfast_structure qnmfast_structure;
typedef struct qnmfast_solver qnmfast_solver;
typedef struct qnmfast_flows qnmfast_flows;
typedef struct qnmfast_resonances qnmfast_resonances;
typedef struct qnmfast_stop qnmfast_stop;
typedef struct qnmfast_spectrum qnmfast_spectrum;
typedef struct qnmfast_pieces qnmfast_pieces;

/* Return codes. Their values never change. */
enum {
    QNMFAST_OK = 0,
    QNMFAST_NULL_POINTER = 1,
    QNMFAST_BAD_ARGUMENT = 2, /* a wrong length, a bad mode, a handle of the wrong kind */
    QNMFAST_NUMERICAL = 3,    /* valid input, but no result that can be trusted */
    QNMFAST_OUT_OF_MEMORY = 4,
    QNMFAST_BAD_FILE = 5,
    QNMFAST_OTHER = 6,
    QNMFAST_STOPPED = 7,        /* by qnmfast_stop_request */
    QNMFAST_CALLBACK_FAILED = 8
};

/* The status of one design in a batch. From QNMFAST_SINGULAR on, its results are NaN. */
enum { QNMFAST_SOLVED = 0, QNMFAST_ILL_CONDITIONED = 1, QNMFAST_SINGULAR = 2, QNMFAST_INVALID_INPUT = 3 };

enum { QNMFAST_TUNE_AUTO = 0, QNMFAST_TUNE_ANGLE = 1, QNMFAST_TUNE_COUPLINGS = 2, QNMFAST_TUNE_RESIDUES = 3 };

/* Start from {sizeof(qnmfast_options)}: zero is every field's default. A null options pointer means the defaults
 * too. */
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

/* What else is known of a set of modes. Set size before the call. The pointers stay valid until the modes are freed. */
typedef struct {
    int32_t size;
    int32_t solves;                     /* the solves or samples that they were fitted to; otherwise zero */
    double error;                       /* in S: an interpolation's largest, or the rms of least squares; else NaN */
    double hertz_per_unit;              /* zero if their unit does not tell */
    const uint8_t *background;          /* one per mode: nonzero if it only stands for the background */
    const qnmfast_complex *pole_errors; /* one per mode: the errors of its frequency and its decay, or NaN; or null */
    const double *references;           /* one per port: the impedance in ohms that S is on; or null */
    const char *notes;                  /* what was assumed or found, a line each */
} qnmfast_report;

/* How finely a structure is solved. Start from {sizeof(qnmfast_solver_options)}, or pass null, for the defaults. */
typedef struct {
    int32_t size;
    int32_t harmonics; /* a fixed, odd number, in place of the tolerance */
    double tolerance;  /* 1e-3 */
    double accuracy;   /* of a band's modes against the direct solution: 1e-6, or 1e-5 with tabulated materials */
} qnmfast_solver_options;

enum { QNMFAST_FIT_AUTO = 0, QNMFAST_FIT_LEAST_SQUARES = 1, QNMFAST_FIT_INTERPOLATION = 2 };

/* Start from {sizeof(qnmfast_fit_options)}: zero is every field's default. A field of one method selects that
 * method. */
typedef struct {
    int32_t size;
    int32_t method;
    double accuracy;           /* 1e-6 */
    double band_from, band_to; /* by default, the range of the samples */
    const double *cutoffs;     /* for interpolation: where a diffraction order or a guide's mode starts to travel */
    int64_t cutoffs_length;
    int32_t max_solves;        /* for a callback: 1000 */
    int32_t batch_size;        /* for a callback: the fewest frequencies to ask for at once, 2 */
    int32_t order;             /* for least squares, as are the next five: the number of poles, mirrors included */
    int32_t relative;          /* nonzero: weigh each sample by its own size, so that a stop band fits in dB */
    int32_t no_delays;         /* nonzero: fit no cable delays */
    int32_t passive, reciprocal, mirror; /* 1 for yes, -1 for no, and 0 to find out from the data */
    int32_t for_circuit;       /* nonzero: prefer a small, real and passive model to the last digit */
} qnmfast_fit_options;

/* Writes s[(f * ports + p) * ports + q] at each frequency, and returns zero. Any other value ends the fit. */
typedef int (*qnmfast_callback)(void *context, const double *frequencies, int64_t points, qnmfast_complex *s);

enum { QNMFAST_BUTTERWORTH = 0, QNMFAST_CHEBYSHEV1 = 1, QNMFAST_CHEBYSHEV2 = 2, QNMFAST_ELLIPTIC = 3 };

/* A textbook filter. Start from {sizeof(qnmfast_filter)}. */
typedef struct {
    int32_t size;
    int32_t family;
    int32_t band_stop;          /* nonzero: reflect the band, and pass the rest */
    int32_t order;
    double center, bandwidth;   /* the geometric mean of the band's edges, and their distance as a fraction of it */
    double ripple, attenuation; /* in dB, for the families that have them */
    int32_t negate;             /* nonzero: the other sign of S21 */
} qnmfast_filter;

/* How to read a table or a spectrum. Start from {sizeof(qnmfast_read_options)}, or pass null, for the defaults. */
enum { QNMFAST_PHYSICS = 1, QNMFAST_ENGINEERING = 2 };
typedef struct {
    int32_t size;
    int32_t convention;   /* of a file that states none: exp(-iwt) or exp(+jwt) */
    int32_t decimal_mark; /* '.' or ',' */
    const char *unit;     /* of a file that states none, such as "GHz" */
    const char *columns;  /* lines such as "d1=V_in", which take a column from another heading; or one such as
                           * "trace=frequency,db,degrees", which names those of a lone trace */
    const char *select;   /* lines HEADING=VALUE, which pick one set from a parameter sweep */
} qnmfast_read_options;

/* How to write a spectrum. Start from {sizeof(qnmfast_write_options)}, or pass null, for the defaults. */
enum { QNMFAST_S = 0, QNMFAST_POWER = 1, QNMFAST_DECIBELS = 2, QNMFAST_PHASE = 3, QNMFAST_ABSORPTION = 4 };
enum { QNMFAST_TOUCHSTONE_RI = 0, QNMFAST_TOUCHSTONE_MA = 1, QNMFAST_TOUCHSTONE_DB = 2 };
typedef struct {
    int32_t size;
    int32_t quantity;
    int32_t touchstone_version, touchstone_format;
    double hertz_per_unit;     /* for Touchstone, if the spectrum's unit does not tell */
    const double *renormalize; /* the ohms to move S to: one for all ports, or one for each */
    int64_t renormalize_length;
} qnmfast_write_options;

/* Limits on |S| in dB from one frequency to another; NaN for no limit. */
typedef struct { double from, to, min_db, max_db; } qnmfast_band;

const char *qnmfast_version(void);

/* "AVX-512", "AVX2", "SSE" or "NEON": which build the loader chose for this processor. */
const char *qnmfast_instruction_set(void);

/* Why this thread's last failed call failed. UTF-8, valid until its next failure. */
const char *qnmfast_last_error(void);

/* The notes and warnings, a line each, of this thread's last call that made modes, a structure, a model, a solver or a
 * circuit, or swept a solver or a model that has a band; usually "". */
const char *qnmfast_last_warning(void);

/* The code of each of those lines, a line each, such as "diffraction". That of a note starts with "note". */
const char *qnmfast_last_warning_codes(void);

/* A thread that watches a stop has its calls end with QNMFAST_STOPPED, within one solve or block of work, once any
 * thread has requested that stop. A request is final. Watch null to end that. None of these may be called from a signal
 * handler. */
int qnmfast_stop_create(qnmfast_stop **stop);
int qnmfast_stop_watch(const qnmfast_stop *stop);
int qnmfast_stop_request(qnmfast_stop *stop);

/* Mode n's coupling to port p is couplings[n * ports + p]. */
int qnmfast_modes_create(const qnmfast_complex *poles, int64_t poles_length, const qnmfast_complex *couplings,
                         int64_t couplings_length, int32_t ports, const qnmfast_options *options,
                         qnmfast_modes **modes);

/* The same, with input couplings or a band. With input couplings the scale of the couplings counts, and direct may be
 * any matrix. */
int qnmfast_modes_create_form(const qnmfast_complex *poles, int64_t poles_length, const qnmfast_complex *couplings,
                              int64_t couplings_length, int32_t ports, const qnmfast_options *options,
                              const qnmfast_form *form, qnmfast_modes **modes);

/* Reads a mode table in any form that the command line reads without options. */
int qnmfast_modes_read(const char *path, qnmfast_modes **modes);
int qnmfast_modes_read_with(const char *path, const qnmfast_read_options *options, qnmfast_modes **modes);

/* Computes the modes of a file of fields that were sampled on the ports. */
int qnmfast_modes_read_fields(const char *path, qnmfast_modes **modes);

/* Writes the table as CSV. A null unit, and references of length 0, leave the modes' own. Like every file that is
 * written here, it replaces an old one only when it is complete. */
int qnmfast_modes_write(const qnmfast_modes *modes, const char *path, const char *unit, const double *references,
                        int64_t references_length);

int qnmfast_modes_get(const qnmfast_modes *modes, qnmfast_modes_view *view);

/* Set size before the call. The pointer stays valid until the modes are freed. */
int qnmfast_modes_get_form(const qnmfast_modes *modes, qnmfast_form *form);

int qnmfast_modes_get_report(const qnmfast_modes *modes, qnmfast_report *report);

/* The same modes with what a table's file would say of them: whether the device is reciprocal, and which modes only
 * stand for the background. background may be null with length 0. */
int qnmfast_modes_mark(const qnmfast_modes *modes, int32_t reciprocal, const uint8_t *background,
                       int64_t background_length, qnmfast_modes **marked);

/* A structure, from the JSON that the command line reads. Its frequencies are in c over its unit of length. */
int qnmfast_structure_read(const char *path, qnmfast_structure **structure);
int qnmfast_structure_parse(const char *json, qnmfast_structure **structure);

int qnmfast_structure_write(const qnmfast_structure *structure, const char *path);

/* Its JSON, with full paths for materials. The text is valid until this thread asks for another. */
int qnmfast_structure_json(const qnmfast_structure *structure, const char **json);

/* Its parameters, as a line NAME=VALUE each: those that it names, and then every other number by its path, such as
 * "angle" or "layers[0].thickness". The text is valid until this thread asks for another. */
int qnmfast_structure_parameters(const qnmfast_structure *structure, const char **text);

/* The structure with some of those set, by such lines. A length may have a unit, as in "period=1.2um". */
int qnmfast_structure_set(const qnmfast_structure *structure, const char *settings, qnmfast_structure **changed);

/* The frequency of a text such as "1550nm", "2.4 GHz" or "0.8eV". */
int qnmfast_structure_frequency(const qnmfast_structure *structure, const char *text, double *frequency);

/* Leaves a warning if a number that was given for a frequency is far likelier to be a wavelength. */
int qnmfast_structure_check_frequency(const qnmfast_structure *structure, double frequency);

/* Makes qnmfast_last_warning and qnmfast_last_error give their frequencies in the unit of such a text. */
int qnmfast_structure_reword(const qnmfast_structure *structure, const char *text);

/* The modes that give its S on a band, fitted to a few dozen direct solves. They need no tuning. */
int qnmfast_structure_modes(const qnmfast_structure *structure, double from, double to,
                            const qnmfast_solver_options *options, int32_t threads, qnmfast_modes **modes);

/* The same with a table for each piece of the band, as the command line sweeps it. That is quicker, and the band may
 * hold any number of modes. The sweep is laid out as a model's is, and refuses frequencies outside the band. */
int qnmfast_structure_pieces(const qnmfast_structure *structure, double from, double to,
                             const qnmfast_solver_options *options, int32_t threads, qnmfast_pieces **pieces);
int qnmfast_pieces_count(const qnmfast_pieces *pieces, int32_t *count);
int qnmfast_pieces_modes(const qnmfast_pieces *pieces, int32_t index, qnmfast_modes **modes);
int qnmfast_pieces_sweep(const qnmfast_pieces *pieces, const double *frequencies, int64_t points, qnmfast_complex *s,
                         int64_t s_length, int32_t threads);

/* Its direct solution, planned for a band. The sweep is laid out as a model's is. Each solve is checked for gain, lost
 * power and reciprocity: one that is off by over 1e-3 is an error, and by over 1e-6 a warning. */
int qnmfast_solver_create(const qnmfast_structure *structure, double from, double to,
                          const qnmfast_solver_options *options, int32_t threads, qnmfast_solver **solver);
int qnmfast_solver_get(const qnmfast_solver *solver, int32_t *ports, int32_t *harmonics);
int qnmfast_solver_sweep(const qnmfast_solver *solver, const double *frequencies, int64_t points, qnmfast_complex *s,
                         int64_t s_length, int32_t threads);

/* absorbed[f * ports + q]: the share of the power into port q that the materials absorb. What is diffracted, or changes
 * its polarization, is not. */
int qnmfast_solver_absorption(const qnmfast_solver *solver, const double *frequencies, int64_t points, double *absorbed,
                              int64_t absorbed_length, int32_t threads);

/* |S|^2, laid out as a sweep is. A structure with an incoherent layer has this, and no S. */
int qnmfast_solver_power(const qnmfast_solver *solver, const double *frequencies, int64_t points, double *power,
                         int64_t power_length, int32_t threads);

/* Where the power goes. An order's wavevector is the incident one plus m b1 + n b2, and both its polarizations are
 * summed. Set the view's size; its pointers stay valid until the flows are freed. */
typedef struct {
    int32_t point, input; /* the frequency and the port, from 0 */
    int32_t transmitted, m, n;
    double power;
} qnmfast_order;
typedef struct {
    int32_t size;
    int32_t ports, layers;
    const double *shares;        /* for each frequency and input: reflected, transmitted, and absorbed in each layer */
    const qnmfast_order *orders; /* each one that travels */
    int64_t order_count;
} qnmfast_flows_view;
int qnmfast_structure_flows(const qnmfast_structure *structure, const double *frequencies, int64_t points,
                            const qnmfast_solver_options *options, int32_t threads, qnmfast_flows **flows);
int qnmfast_flows_get(const qnmfast_flows *flows, qnmfast_flows_view *view);

/* Every combination of some x, y and z; at most 1e7 points. z is 0 on the front face, and grows toward the back. */
typedef struct {
    int32_t size;
    const double *x, *y, *z;
    int64_t x_count, y_count, z_count;
} qnmfast_grid;

/* Ex, Ey, Ez and then Z0 Hx, Z0 Hy, Z0 Hz at each point, with x slowest and z fastest, for a wave with |E| = 1 and
 * phase 0 at the origin. Ports count from 0. */
int qnmfast_structure_fields(const qnmfast_structure *structure, double frequency, int32_t port,
                             const qnmfast_grid *grid, const qnmfast_solver_options *options, int32_t threads,
                             qnmfast_complex *fields, int64_t fields_length);

/* The same for the resonance nearest to a frequency. Its largest component of E on the grid is 1. */
int qnmfast_structure_mode_fields(const qnmfast_structure *structure, double frequency, qnmfast_complex *pole,
                                  const qnmfast_grid *grid, const qnmfast_solver_options *options, int32_t threads,
                                  qnmfast_complex *fields, int64_t fields_length);

/* A spectrum in any form that the command line reads: Touchstone, CSV, .npz or one trace. Set size before either
 * call that takes a view. The pointers stay valid until the spectrum is freed. */
typedef struct {
    int32_t size;
    int32_t ports;
    int64_t points;
    const double *frequencies;
    const qnmfast_complex *s; /* in exp(-iwt), laid out as a sweep is; NaN for what was not measured */
    const double *power;      /* |S|^2 likewise, if the file has entries with no phase; or null */
    const double *references; /* one per port: the ohms that S is on; null unless they are real and fixed */
    const char *unit;         /* of the frequencies, or "" */
} qnmfast_spectrum_view;
int qnmfast_spectrum_read(const char *path, const qnmfast_read_options *options, qnmfast_spectrum **spectrum);
int qnmfast_spectrum_create(const qnmfast_spectrum_view *view, qnmfast_spectrum **spectrum);
int qnmfast_spectrum_get(const qnmfast_spectrum *spectrum, qnmfast_spectrum_view *view);

/* The extension chooses the format: .csv, .sNp, .ts, .npy or .npz. */
int qnmfast_spectrum_write(const qnmfast_spectrum *spectrum, const char *path, const qnmfast_write_options *options);

/* Fits it as the command line does, in its unit and on its references. Here for_circuit is 1 for yes, -1 for no, and 0
 * for yes if it has references and no accuracy is given. resonator says how a single resonance was measured. */
enum { QNMFAST_AS_IT_LOOKS = 0, QNMFAST_REFLECTION = 1, QNMFAST_TRANSMISSION = 2, QNMFAST_NOTCH = 3 };
int qnmfast_spectrum_fit(const qnmfast_spectrum *spectrum, const qnmfast_fit_options *options, int32_t resonator,
                         qnmfast_modes **modes);

/* The errors and resonances of a fit to a spectrum or to samples, as the JSON of "fit --report". The text is valid
 * until this thread asks for another. */
int qnmfast_modes_fit_report(const qnmfast_modes *modes, const char **json);

/* Modes fitted to measured or simulated S. An entry that is not known is NaN throughout. options may be null. */
int qnmfast_fit_samples(const double *frequencies, int64_t points, const qnmfast_complex *s, int64_t s_length,
                        int32_t ports, const qnmfast_fit_options *options, qnmfast_modes **modes);

/* Modes fitted to your own solver, which is asked for a few dozen frequencies of the band in options. With threads = 1
 * it is called on this thread alone; otherwise from several at once. */
int qnmfast_fit_solver(qnmfast_callback solver, void *context, int32_t ports, const qnmfast_fit_options *options,
                       int32_t threads, qnmfast_modes **modes);

/* The modes and the background of a textbook filter. */
int qnmfast_filter_modes(const qnmfast_filter *filter, qnmfast_modes **modes);

/* Makes S symmetric by adding broad modes that stand for those an eigensolver left out. Direct samples are optional: S,
 * or |S|^2, or both, laid out as a sweep is, with NaN for what is not known. */
int qnmfast_modes_complete(const qnmfast_modes *modes, const double *frequencies, int64_t points,
                           const qnmfast_complex *s, int64_t s_length, const double *power, int64_t power_length,
                           qnmfast_modes **completed);

/* Makes the corrections that the command line's sweep makes, with zero for both steps: completes the table, unless it
 * says that it is not reciprocal, and gives it a passive loss, unless it has gain. */
enum {
    QNMFAST_SYMMETRY_AUTO = 0, QNMFAST_SYMMETRY_NONE = 1, QNMFAST_SYMMETRY_COMPLETE = 2, QNMFAST_SYMMETRY_TUNE = 3
};
enum { QNMFAST_LOSS_AUTO = 0, QNMFAST_LOSS_PASSIVE = 1, QNMFAST_LOSS_PAPER = 2 };
int qnmfast_modes_prepare(const qnmfast_modes *modes, int32_t symmetry, int32_t loss, qnmfast_modes **prepared);

/* Turns lossy poles into a loss that has no gain at any frequency. Tune or complete first. */
int qnmfast_modes_passive(const qnmfast_modes *modes, qnmfast_modes **passive);

/* Makes S symmetric by turning the couplings. angles receives how far each mode turned, in radians; it may be null with
 * length 0. */
int qnmfast_modes_tune(const qnmfast_modes *modes, int32_t method, qnmfast_modes **tuned, double *angles,
                       int64_t angles_length);

/* Never tunes. The model does not need the modes afterwards. */
int qnmfast_model_create(const qnmfast_modes *modes, qnmfast_model **model);

/* s[(f * ports + p) * ports + q]. threads: 1 for the calling thread alone, 0 for every core. */
int qnmfast_model_sweep(const qnmfast_model *model, const double *frequencies, int64_t points, qnmfast_complex *s,
                        int64_t s_length, int32_t threads);

/* The delay of each entry in 1/(frequency unit), laid out like S; NaN at a zero of the entry. With a pulse_width, that
 * of a Gaussian pulse whose power spectrum has this standard deviation. */
int qnmfast_model_group_delay(const qnmfast_model *model, const double *frequencies, int64_t points, double pulse_width,
                              double *delays, int64_t delays_length);

/* ".subckt name p1 ... pP", with each port against node 0. references holds each port's ohms, or is null for 50. The
 * text is valid until this thread asks for another. */
int qnmfast_model_spice(const qnmfast_model *model, const char *name, double hertz_per_unit, const double *references,
                        int64_t references_length, const char **text);

/* The real system x' = Ax + Bu, y = Cx + Du, as JSON that names the unit, which may be null. The text is valid until
 * this thread asks for another. */
int qnmfast_model_state_space(const qnmfast_model *model, const char *unit, const char **json);

/* Runs a study's file to a CSV of results, and resumes one that was stopped. shard is a share such as "2/8", or null
 * for that of Slurm or mpirun, or else everything. summary is JSON, or "" while other shards are due; merge those when
 * all are done. The text is valid until this thread asks for another. */
int qnmfast_study_run(const char *path, const char *results, const char *shard, int32_t threads, const char **summary);
int qnmfast_study_merge(const char *path, const char *results, const char **summary);

/* k = M^-1 D^H for designs laid end to end, laid out like the couplings. No mirrors are added. */
int qnmfast_solve(const qnmfast_complex *poles, int64_t poles_length, const qnmfast_complex *couplings,
                  int64_t couplings_length, int32_t modes, int32_t ports, qnmfast_complex *k, int64_t k_length,
                  int32_t *status, int64_t designs, int32_t threads);

/* A plan for many designs of one shape on one grid. */
int qnmfast_batch_create(int32_t modes, int32_t ports, const double *frequencies, int64_t points,
                         const qnmfast_options *options, qnmfast_batch **batch);

/* One spectrum after another. */
int qnmfast_batch_sweep(const qnmfast_batch *batch, const qnmfast_complex *poles, int64_t poles_length,
                        const qnmfast_complex *couplings, int64_t couplings_length, qnmfast_complex *s,
                        int64_t s_length, int32_t *status, int64_t designs, int32_t threads);

/* One value per design. With both gradients null, only that; otherwise also dJ/d(Re z) + i dJ/d(Im z), in arrays as
 * long as the poles and the couplings. */
int qnmfast_batch_evaluate(const qnmfast_batch *batch, const qnmfast_objective *objective, const qnmfast_complex *poles,
                           int64_t poles_length, const qnmfast_complex *couplings, int64_t couplings_length,
                           double *values, int32_t *status, int64_t designs, qnmfast_complex *pole_gradients,
                           qnmfast_complex *coupling_gradients, int32_t threads);

/* The same two with loss, by the paper's formula. lossy_poles and their gradients are as long as the poles. Where a
 * pole's absorption stays fixed as it moves, its gradient is the sum of the lossless and the lossy one. */
int qnmfast_batch_sweep_lossy(const qnmfast_batch *batch, const qnmfast_complex *poles,
                              const qnmfast_complex *lossy_poles, int64_t poles_length,
                              const qnmfast_complex *couplings, int64_t couplings_length, qnmfast_complex *s,
                              int64_t s_length, int32_t *status, int64_t designs, int32_t threads);
int qnmfast_batch_evaluate_lossy(const qnmfast_batch *batch, const qnmfast_objective *objective,
                                 const qnmfast_complex *poles, const qnmfast_complex *lossy_poles, int64_t poles_length,
                                 const qnmfast_complex *couplings, int64_t couplings_length, double *values,
                                 int32_t *status, int64_t designs, qnmfast_complex *pole_gradients,
                                 qnmfast_complex *lossy_pole_gradients, qnmfast_complex *coupling_gradients,
                                 int32_t threads);

/* Objectives. entries holds (output, input) pairs of ports, counted from 0. Targets are target[f * entry_count + e];
 * weights are laid out likewise, or null for all 1. */

/* The sum of w |S - T|^2. */
int qnmfast_objective_least_squares(const int32_t *entries, int64_t entry_count, const qnmfast_complex *target,
                                    const double *weights, int64_t length, qnmfast_objective **objective);

/* The sum of w (|S|^2 - T)^2. */
int qnmfast_objective_power(const int32_t *entries, int64_t entry_count, const double *target, const double *weights,
                            int64_t length, qnmfast_objective **objective);

/* The mean of |S|^2 over a band. It and a mask are refused by a batch on another grid. A band must not reach more than
 * a step past the grid, except by an infinite edge. */
int qnmfast_objective_average(int32_t output, int32_t input, const double *frequencies, int64_t points, double from,
                              double to, qnmfast_objective **objective);

/* The worst margin in dB to a mask. It has no gradient. */
int qnmfast_objective_mask(int32_t output, int32_t input, const double *frequencies, int64_t points,
                           const qnmfast_band *bands, int64_t band_count, qnmfast_objective **objective);

/* Families: S over a band and a box of parameters. A design is one value for each parameter, and a point is a design
 * and then a frequency. Both lie end to end. A design or a frequency outside the family is QNMFAST_BAD_ARGUMENT. */
typedef struct qnmfast_family qnmfast_family;

/* Start from {sizeof(qnmfast_family_options)}. A structure needs the fields up to max_solves only. */
typedef struct {
    int32_t size;
    int32_t parameters;
    const char *names;    /* a line for each parameter */
    const double *ranges; /* the least and the greatest value of each */
    double band_from, band_to;
    double accuracy;      /* 1e-4 */
    int32_t max_solves;   /* 10000 */
    int32_t ports;
    const char *unit;     /* of the frequencies, or null */
    const double *points; /* the samples so far, with S at each. Keep your solver's, and a failure loses none */
    const qnmfast_complex *s;
    int64_t samples;
    /* Where wave number index starts to carry power, as a smooth function of the design. */
    double (*cutoff)(void *context, int32_t index, const double *design);
    void *cutoff_context;
    int32_t cutoffs;
} qnmfast_family_options;

int qnmfast_structure_family(const qnmfast_structure *structure, const qnmfast_family_options *options,
                             const qnmfast_solver_options *solving, int32_t threads, qnmfast_family **family);

/* The callback gets points in place of frequencies. With threads = 1 it is called on this thread alone. */
int qnmfast_family_from_solver(qnmfast_callback solver, void *context, const qnmfast_family_options *options,
                               int32_t threads, qnmfast_family **family);

/* For your own loop: solve at the next points, add them to the samples, and ask again until count is 0. */
int qnmfast_family_next(const qnmfast_family_options *options, double *points, int64_t points_length, int64_t *count);
int qnmfast_family_from_samples(const qnmfast_family_options *options, qnmfast_family **family);

int qnmfast_family_read(const char *path, qnmfast_family **family);
int qnmfast_family_write(const qnmfast_family *family, const char *path);

/* Its unit, band, ports, parameters, error and solves, as JSON that is valid until this thread asks for a text. */
int qnmfast_family_describe(const qnmfast_family *family, const char **json);

/* One spectrum after another; or one value of an objective for each design. */
int qnmfast_family_sweep(const qnmfast_family *family, const double *designs, int64_t designs_length,
                         const double *frequencies, int64_t points, qnmfast_complex *s, int64_t s_length,
                         int32_t threads);
int qnmfast_family_evaluate(const qnmfast_family *family, const qnmfast_objective *objective, const double *designs,
                            int64_t designs_length, const double *frequencies, int64_t points, double *values,
                            int64_t values_length, int32_t threads);

/* One design's derivative of S in a parameter, counted from 0; and its table. */
int qnmfast_family_derivative(const qnmfast_family *family, const double *design, int64_t design_length,
                              int32_t parameter, const double *frequencies, int64_t points, qnmfast_complex *slopes,
                              int64_t slopes_length);
int qnmfast_family_modes(const qnmfast_family *family, const double *design, int64_t design_length,
                         qnmfast_modes **modes);

/* The resonances as one parameter takes each of some values; with one value, those of a design. A mode keeps its number
 * along its branch. count receives how many rows there are, which may be more than there was room for. */
typedef struct {
    int32_t step, mode;
    double frequency, decay, q, error; /* q is infinite at a bound state */
    qnmfast_complex slope;             /* of the pole, in that parameter */
} qnmfast_resonance;
int qnmfast_family_track(const qnmfast_family *family, const double *design, int64_t design_length, int32_t parameter,
                         const double *values, int64_t steps, qnmfast_resonance *rows, int64_t room, int64_t *count);

/* Inverse design: the values within some bounds that bring a device nearest to a target.
 * A search that is stopped or out of solves succeeds with the best design so far, and a warning. */
typedef struct qnmfast_design qnmfast_design;

/* Start from {sizeof(qnmfast_design_options)}. */
typedef struct {
    int32_t size;
    int32_t parameters;
    const char *names;    /* a line for each parameter; for a structure, layers[*].thickness stands for many */
    const double *ranges; /* the least and the greatest value of each */
    /* The target is one of these four. */
    const qnmfast_modes *modes;
    const char *path;                  /* a table, a spectrum, or a .json of measures */
    const char *measures;              /* JSON with a study's "grid" and "measure" */
    const double *frequencies, *power; /* a curve of |S|^2, for one entry */
    int64_t points;
    int32_t output, input;
    double band_from, band_to; /* the part of a table or a file that counts */
    double within;             /* the miss in |S|^2 that counts as reached: 0.01 */
    double difference;         /* the share of a range to differentiate over: 1e-5 */
    int64_t max_solves;        /* 10000; no limit for a stack or a family */
    int32_t starts;            /* the most random starts: 16; negative for none */
    int32_t seed;
    int32_t robust;            /* centre for yield, with the tolerances under the measures' "vary" */
    int32_t ports;             /* of your solver */
    const char *unit;          /* of its frequencies, or null */
    const double *start;       /* for your solver, or for all of a family's parameters; or null */
} qnmfast_design_options;

int qnmfast_structure_design(const qnmfast_structure *structure, const qnmfast_design_options *options,
                             const qnmfast_solver_options *solving, int32_t threads, qnmfast_design **design);
int qnmfast_family_design(const qnmfast_family *family, const qnmfast_design_options *options, int32_t threads,
                          qnmfast_design **design);

/* The callback gets points, as a family's does. It writes NaN for values that make no device. */
int qnmfast_design_from_solver(qnmfast_callback solver, void *context, const qnmfast_design_options *options,
                               int32_t threads, qnmfast_design **design);

/* Start from {sizeof(qnmfast_design_view)}. The pointers last as long as the handle. */
typedef struct {
    int32_t size, reached, parameters, measures;
    const double *values;
    const double *figures;     /* for each measure: a curve's miss, a mask's margin in dB, or its value */
    const char *names, *notes; /* a line for each */
    double yield;              /* NaN unless it is robust */
    int64_t solves;
} qnmfast_design_view;
int qnmfast_design_get(const qnmfast_design *design, qnmfast_design_view *view);
int qnmfast_design_structure(const qnmfast_design *design, qnmfast_structure **structure);

/* A spectrum's resonances, with standard errors. resonator is as for qnmfast_spectrum_fit, and count is 0 unless it is
 * known. A lone trace may be in either time convention. One that is NaN in s is read from its power. */
typedef struct {
    double frequency, frequency_error, q_loaded, q_loaded_error;
    double q_internal, q_internal_error, q_coupling, q_coupling_error;
    double misfit;                             /* the rms distance from the fit, over the circle's diameter */
    double other_q_internal, other_q_coupling; /* the over-coupled choice that powers leave open; or NaN */
} qnmfast_line;
int qnmfast_spectrum_resonances(const qnmfast_spectrum *spectrum, int32_t resonator, int32_t count, int32_t threads,
                                qnmfast_resonances **list);
int qnmfast_resonances_get(const qnmfast_resonances *list, const qnmfast_line **lines, int64_t *count);

/* A band-pass filter's real, folded coupling matrix. Set the first six members. */
typedef struct {
    int32_t size;
    int32_t order;
    double center, bandwidth; /* in the unit of the frequencies */
    double *entries;          /* room for (order + 2)^2, from the source to the load */
    double *frequencies;      /* room for each resonator's own frequency; or null */
    double *unloaded_qs;      /* room for each one's Q; or null */
    double unloaded_q;        /* that of their mean loss; infinite with none */
    double miss;              /* the largest in any |S| */
    double feed_losses[2];    /* what each port's line loses on one passage, in dB */
} qnmfast_coupling_matrix;
int qnmfast_spectrum_coupling_matrix(const qnmfast_spectrum *spectrum, qnmfast_coupling_matrix *matrix);
int qnmfast_modes_coupling_matrix(const qnmfast_modes *modes, qnmfast_coupling_matrix *matrix);

/* A Chebyshev band-pass with transmission zeros at some frequencies. */
int qnmfast_filter_modes_with_zeros(const qnmfast_filter *filter, const double *zeros, int64_t count,
                                    qnmfast_modes **modes);

/* Frees a handle of any kind, once. Null is allowed. */
void qnmfast_free(void *handle);

#ifdef __cplusplus
}
#endif

#endif
