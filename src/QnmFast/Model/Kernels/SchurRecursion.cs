using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// One problem's Schur recursion (<see cref="SchurStep"/>), with lanes along the modes: O(N²P) time, O(NP) memory.
/// </summary>
/// <remarks>
/// Columns of U are made a panel at a time, from the û of all earlier modes. The forward pass keeps only the û. Back
/// substitution needs the columns from last to first, so it makes each panel again rather than store all N²/2 entries.
/// </remarks>
internal static unsafe class SchurRecursion
{
    private const int PanelWidth = 64;

    /// <summary>
    /// Writes û_k at <c>directions[k * ports + p]</c> and, unless it is empty, M⁻¹D† to <paramref name="k"/>.
    /// </summary>
    public static void Solve(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int ports,
        Span<Complex> directions,
        Span<Complex> k,
        VectorWidth width,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        Debug.Assert(couplings.Length >= poles.Length * ports && directions.Length >= poles.Length * ports);
        Debug.Assert(k.IsEmpty || k.Length >= poles.Length * ports);
        fixed (Complex* w = poles, d = couplings, u = directions, x = k)
        {
            var job = new Job(new Problem(w, d, u, x, poles.Length, ports), progress, cancellation);
            Lanes.Run(width, ref job);
        }
    }

    private readonly struct Problem(
        Complex* poles,
        Complex* couplings,
        Complex* directions,
        Complex* k,
        int modes,
        int ports)
    {
        public readonly Complex* Poles = poles, Couplings = couplings, Directions = directions, K = k;
        public readonly int Modes = modes, Ports = ports;
    }

    private readonly struct Job(Problem problem, IProgress<double>? progress, CancellationToken cancellation) : ILaneJob
    {
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            if (problem.Ports == 2)
                Solver<T, Yes>.Solve(problem, progress, cancellation);
            else
                Solver<T, No>.Solve(problem, progress, cancellation);
        }
    }

    private struct Solver<T, TTwoPorts>
        where T : unmanaged, ILanes<T>
        where TTwoPorts : struct, IFlag
    {
        private Problem problem;
        private ComplexLanes<T>* poles, v, solved, pivot, columns;
        private int first, count, vectors;

        private readonly int Ports => TTwoPorts.IsSet ? 2 : problem.Ports;

        public static void Solve(Problem problem, IProgress<double>? progress, CancellationToken cancellation)
        {
            int n = problem.Modes;
            int ports = problem.Ports;
            int width = Math.Min(PanelWidth, Lanes.RoundUp(n, T.Count)) / T.Count;
            int rows = problem.K == null ? 1 : n;
            using var scratch = new Scratch(2L * T.Count * (width * (1L + 2 * ports + rows) + ports));
            var solver = new Solver<T, TTwoPorts>
            {
                problem = problem,
                poles = scratch.Take<ComplexLanes<T>>(width),
                v = scratch.Take<ComplexLanes<T>>(width * ports),
                solved = scratch.Take<ComplexLanes<T>>(width * ports),
                pivot = scratch.Take<ComplexLanes<T>>(ports),
                columns = scratch.Take<ComplexLanes<T>>((long)width * rows),
            };

            // A panel's work grows with its place, and the second pass takes about twice the first.
            for (int first = 0; first < n; first += PanelWidth)
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Report(Math.Pow((double)first / n, 2) / 3);
                solver.LoadPanel(first);
                solver.FindDirections();
            }

            if (problem.K == null)
                return;
            for (int i = 0; i < n * ports; i++)
                problem.K[i] = problem.Directions[i].Conjugate();
            for (int first = Lanes.RoundUp(n, PanelWidth) - PanelWidth; first >= 0; first -= PanelWidth)
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Report(1 - Math.Pow(Math.Min(1, (double)(first + PanelWidth) / n), 2) * 2 / 3);
                solver.LoadPanel(first);
                for (int k = 0; k < first + solver.count; k++)
                    solver.EliminateRow(k, solver.columns + k * solver.vectors);
                solver.BackSubstitute();
            }
        }

        /// <summary>Spare lanes repeat the last mode, which keeps their arithmetic finite.</summary>
        [MethodImpl(Hot)]
        private void LoadPanel(int start)
        {
            first = start;
            count = Math.Min(PanelWidth, problem.Modes - start);
            vectors = Lanes.RoundUp(count, T.Count) / T.Count;
            for (int j = 0; j < vectors * T.Count; j++)
            {
                int mode = first + Math.Min(j, count - 1);
                Lanes.Set(poles + j / T.Count, j % T.Count, problem.Poles[mode]);
                for (int p = 0; p < Ports; p++)
                    Lanes.Set(v + j / T.Count * Ports + p, j % T.Count, problem.Couplings[mode * Ports + p]);
            }
        }

        [MethodImpl(Hot)]
        private readonly void FindDirections()
        {
            for (int k = 0; k < first + count; k++)
            {
                // V shrinks as modes overlap, by 1e-16 a step at worst, and only its direction matters here.
                for (int i = Math.Max(k - first, 0) / T.Count; k % 8 == 7 && i < vectors; i++)
                {
                    T squaredNorm = SchurStep.SquaredNorm(v + i * Ports, Ports);
                    T shrink = T.Of(1) / T.Sqrt(T.Max(squaredNorm, T.Of(Roundoff.Floor)));
                    for (int p = 0; p < Ports; p++)
                        v[i * Ports + p] *= shrink;
                }

                if (k >= first)
                {
                    Complex* u = problem.Directions + k * Ports;
                    double squaredNorm = 0;
                    for (int p = 0; p < Ports; p++)
                        squaredNorm += (u[p] = Lanes.Get(v + (k - first) / T.Count * Ports + p, (k - first) % T.Count))
                            .SquaredMagnitude();
                    double length = Math.Sqrt(-2 * problem.Poles[k].Imaginary) / Math.Sqrt(squaredNorm);
                    for (int p = 0; p < Ports; p++)
                        u[p] *= length;
                }

                EliminateRow(k, columns);
            }
        }

        /// <summary>Row k of U over the panel, from the vector that holds the diagonal onward.</summary>
        [MethodImpl(Hot)]
        private readonly void EliminateRow(int k, ComplexLanes<T>* row)
        {
            int ports = Ports, end = vectors;
            ComplexLanes<T>* u = pivot, w = poles, rest = v;
            for (int p = 0; p < ports; p++)
                u[p] = ComplexLanes<T>.Of(problem.Directions[k * ports + p]);
            var pole = ComplexLanes<T>.Of(problem.Poles[k]);
            for (nint i = Math.Max(k - first, 0) / T.Count; i < end; i++)
                row[i] = SchurStep.Eliminate(u, rest + i * ports, SchurStep.Denominator(pole, w[i]), ports);
        }

        /// <summary>x_k −= Σ_j U[k,j]·x_j over the panel's solved j; the lanes of the others hold zero.</summary>
        [MethodImpl(Hot)]
        private readonly void BackSubstitute()
        {
            int ports = Ports, end = vectors;
            new Span<ComplexLanes<T>>(solved, end * ports).Clear();
            for (int k = first + count - 1; k >= 0; k--)
            {
                ComplexLanes<T>* row = columns + k * end;
                int own = Math.Max(k - first, 0) / T.Count;
                for (int p = 0; p < ports; p++)
                {
                    ComplexLanes<T> sum = default;
                    for (nint i = own; i < end; i++)
                        sum = sum.Plus(row[i], solved[i * ports + p]);
                    ref Complex x = ref problem.K[k * ports + p];
                    x -= sum.Sum();
                    if (k < first)
                        continue;
                    x *= 1 / Lanes.Get(row + own, (k - first) % T.Count).Real;
                    Lanes.Set(solved + own * ports + p, (k - first) % T.Count, x);
                }
            }
        }
    }
}
