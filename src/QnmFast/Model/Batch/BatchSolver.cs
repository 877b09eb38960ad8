using System.Diagnostics;

namespace QnmFast;

/// <summary>A run of designs of one shape, and where their results go.</summary>
internal unsafe struct BatchSolver : ILaneJob
{
    /// <summary>
    /// Past this order U for a vector of designs (4 MB) leaves the cache, and a lone design would waste too much.
    /// </summary>
    public const int LargestLaneSchur = 256;

    private const int LargestLaneCholesky = 512;

    public Complex* Poles, Couplings;

    /// <summary>Each may be null. Only the Schur recursion gives the directions û.</summary>
    public Complex* K, Inverse, Directions;
    public SolveStatus* Status;
    public int Modes, Ports, First, End;
    public SolveMethod Method;

    public static void Run(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int modes,
        int ports,
        Span<Complex> output,
        bool inverse,
        Span<SolveStatus> status,
        BatchOptions options)
    {
        if (options.Method is < SolveMethod.Auto or > SolveMethod.Lapack
            || (options.Method == SolveMethod.Cholesky && modes > LargestLaneCholesky))
        {
            throw new ArgumentException(
                Invariant($"The method {options.Method} cannot solve at order {modes}."), nameof(options));
        }

        VectorWidth width = Hardware.Resolve(options.Width);
        fixed (Complex* w = poles, d = couplings, result = output)
        fixed (SolveStatus* outcomes = status)
        {
            var job = new BatchSolver
            {
                Poles = w,
                Couplings = d,
                Status = outcomes,
                Modes = modes,
                Ports = ports,
                End = status.Length,
            };
            job.K = inverse ? null : result;
            job.Inverse = inverse ? result : null;
            job.Method = options.Method == SolveMethod.Auto ? SolveMethod.Schur : options.Method;
            if (options.Run is null)
                Lanes.Run(width, ref job);
            else
                RunInBlocks(job, width, options.Run);
        }
    }

    /// <summary>K and û by the Schur recursion.</summary>
    public static void Factor(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int modes,
        int ports,
        Span<Complex> directions,
        Span<Complex> k,
        Span<SolveStatus> status,
        VectorWidth width)
    {
        Debug.Assert(poles.Length >= status.Length * modes && couplings.Length >= status.Length * modes * ports);
        Debug.Assert(directions.Length == couplings.Length && k.Length == couplings.Length);
        fixed (Complex* w = poles, d = couplings, u = directions, x = k)
        fixed (SolveStatus* outcomes = status)
        {
            var job = new BatchSolver
            {
                Poles = w,
                Couplings = d,
                Directions = u,
                K = x,
                Status = outcomes,
                Modes = modes,
                Ports = ports,
            };
            job.End = status.Length;
            job.Method = SolveMethod.Schur;
            Lanes.Run(width, ref job);
        }
    }

    public readonly void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        if (Method == SolveMethod.Lapack || (Method == SolveMethod.Schur && Modes > LargestLaneSchur))
            SolveEach((VectorWidth)(64 * T.Count));
        else if (Ports == 2)
            LaneSolver<T, Yes>.Solve(this);
        else
            LaneSolver<T, No>.Solve(this);
    }

    /// <summary>
    /// Sets an item's status from Σₙ M[n,n]·M⁻¹[n,n], which is within a factor N of cond M with a unit diagonal. It
    /// comes free, since M⁻¹[n,n] = |Kₙ|²/2γₙ, and any bad input makes it NaN or infinite.
    /// </summary>
    [MethodImpl(Inline)]
    public readonly void Judge(int item, double condition)
    {
        const double Trusted = 1e-6 / ErrorBudget.Epsilon, Hopeless = 1e-2 / ErrorBudget.Epsilon;
        bool schur = Method == SolveMethod.Schur;
        Status[item] = condition <= (schur ? Trusted * Trusted : Trusted) ? SolveStatus.Ok
            : condition <= (schur ? Hopeless * Hopeless : Hopeless) ? SolveStatus.IllConditioned
            : Fail(item);
    }

    private static void RunInBlocks(BatchSolver whole, VectorWidth width, RunOptions run)
    {
        // About a tenth of a millisecond of work, in whole vectors.
        int length = (int)Math.Max(1, 200_000 / ((long)whole.Modes * whole.Modes * whole.Ports));
        run.ForBlocks(whole.End, whole.Modes > LargestLaneSchur
            ? length : Lanes.RoundUp(length, Lanes.MaxCount), (first, end) =>
        {
            BatchSolver block = whole with { First = first, End = end };
            Lanes.Run(width, ref block);
        });
    }

    private static Span<Complex> Part(Complex* all, int item, int length) =>
        all == null ? [] : new(all + (long)item * length, length);

    private readonly bool IsValid(int item)
    {
        for (int n = 0; n < Modes; n++)
        {
            Complex pole = Part(Poles, item, Modes)[n];
            if (!Complex.IsFinite(pole)
                || pole.Imaginary >= 0
                || ComplexVector.Norm(Part(Couplings, item * Modes + n, Ports))
                    is not (> 0 and < double.PositiveInfinity))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly SolveStatus Fail(int item)
    {
        Part(K, item, Modes * Ports).Fill(Complex.NaN);
        Part(Inverse, item, Modes * Modes).Fill(Complex.NaN);
        return IsValid(item) ? SolveStatus.Singular : SolveStatus.InvalidInput;
    }

    private readonly void SolveEach(VectorWidth width)
    {
        int length = Modes * Ports;
        using var scratch = new Scratch(4L * length);
        Span<Complex> ownK = new(scratch.Take<Complex>(length), length);
        Span<Complex> ownDirections = new(scratch.Take<Complex>(length), length);
        for (int item = First; item < End; item++)
        {
            Span<Complex> poles = Part(Poles, item, Modes),
                couplings = Part(Couplings, item, length),
                k = K == null ? ownK : Part(K, item, length);
            bool solved = IsValid(item)
                && (Method == SolveMethod.Schur || DenseMMatrix.Solve(Lapack.Provider, poles, couplings, Ports, k));
            if (solved && Method == SolveMethod.Schur)
                SchurRecursion.Solve(
                    poles,
                    couplings,
                    Ports,
                    Directions == null ? ownDirections : Part(Directions, item, length),
                    k,
                    width);
            if (solved && Inverse != null)
                DenseMMatrix.InverseFromSolution(poles, k, Ports, Part(Inverse, item, Modes * Modes));
            double condition = solved ? 0 : double.NaN;
            for (int n = 0; solved && n < Modes; n++)
            {
                Span<Complex> d = couplings.Slice(n * Ports, Ports), x = k.Slice(n * Ports, Ports);
                condition += ComplexVector.Dot(d, d).Real * ComplexVector.Dot(x, x).Real
                    / (4 * poles[n].Imaginary * poles[n].Imaginary);
            }

            Judge(item, condition);
        }
    }
}
