using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// M⁻¹D† with one design per lane, so each routine reads as the scalar algorithm and no lane can disturb another.
/// </summary>
/// <remarks>
/// Both factorizations leave M = U†U with the diagonal inverted, and x = U⁻†D†; one back substitution ends either.
/// </remarks>
internal unsafe struct LaneSolver<T, TTwoPorts>
    where T : unmanaged, ILanes<T>
    where TTwoPorts : struct, IFlag
{
    private ComplexLanes<T>* poles, v, x, upper;
    private T* inversePivots, diagonal;
    private Complex* staging;
    private int order, anyPorts;

    private readonly int Ports => TTwoPorts.IsSet ? 2 : anyPorts;

    [MethodImpl(Hot)]
    public static void Solve(in BatchSolver job)
    {
        Debug.Assert(job.Method is SolveMethod.Schur or SolveMethod.Cholesky && TTwoPorts.IsSet == (job.Ports == 2));
        Debug.Assert(
            job.Directions == null || job.Method == SolveMethod.Schur, "Only the recursion leaves the directions.");
        int order = job.Modes, length = order * job.Ports, triangle = order * (order - 1) / 2;
        using var scratch = new Scratch(2L * T.Count * (2 * order + 3 * length + triangle + 1));
        var solver = new LaneSolver<T, TTwoPorts>
        {
            order = order,
            anyPorts = job.Ports,
            poles = scratch.Take<ComplexLanes<T>>(order),
            v = scratch.Take<ComplexLanes<T>>(length),
            x = scratch.Take<ComplexLanes<T>>(length),
            upper = scratch.Take<ComplexLanes<T>>(triangle),
            inversePivots = scratch.Take<T>(order),
            diagonal = scratch.Take<T>(order),
            staging = scratch.Take<Complex>(length * T.Count),
        };
        T* condition = scratch.Take<T>(1);
        for (int first = job.First; first < job.End; first += T.Count)
        {
            int count = Math.Min(T.Count, job.End - first);
            solver.Load(job.Poles + (long)first * order, order, count, solver.poles);
            solver.Load(job.Couplings + (long)first * length, length, count, solver.v);
            *condition = job.Method == SolveMethod.Schur ? solver.Schur() : solver.Cholesky();
            if (job.Directions != null)
                Save(solver.v, length, count, job.Directions + (long)first * length, length);
            *condition += solver.BackSubstitute();
            if (job.K != null)
                Save(solver.x, length, count, job.K + (long)first * length, length);
            if (job.Inverse != null)
                solver.SaveInverse(count, job.Inverse + (long)first * order * order);
            for (int lane = 0; lane < count; lane++)
                job.Judge(first + lane, ((double*)condition)[lane]);
        }
    }

    [MethodImpl(Hot)]
    private static void Save(ComplexLanes<T>* lanes, int length, int count, Complex* destination, nint stride)
    {
        for (int i = 0; count == T.Count && i < length; i++)
            T.Scatter(lanes[i].Re, lanes[i].Im, destination + i, stride);
        for (int i = 0; count < T.Count && i < length * count; i++)
            destination[i / length * stride + i % length] = Lanes.Get(lanes + i % length, i / length);
    }

    /// <summary>Spare lanes repeat the last design.</summary>
    [MethodImpl(Hot)]
    private readonly void Load(Complex* source, int length, int count, ComplexLanes<T>* lanes)
    {
        if (count < T.Count)
        {
            for (int lane = 0; lane < T.Count; lane++)
                new Span<Complex>(source + Math.Min(lane, count - 1) * length, length)
                    .CopyTo(new(staging + lane * length, length));
            source = staging;
        }

        for (int i = 0; i < length; i++)
            lanes[i] = T.Gather(source + i, length);
    }

    /// <summary>U[0..j, j].</summary>
    [MethodImpl(Inline)]
    private readonly ComplexLanes<T>* Column(nint j) => upper + (j * (j - 1) >> 1);

    [MethodImpl(Inline)]
    private readonly T TwiceDecay(int n) => -poles[n].Im - poles[n].Im;

    /// <summary>
    /// See <see cref="SchurStep"/>. Leaves û in place of V. Returns zero, or NaN where a frequency is not finite.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly T Schur()
    {
        int ports = Ports, n = order;
        T flaw = default;
        for (int k = 0; k < n; k++)
            diagonal[k] = SchurStep.SquaredNorm(v + k * ports, ports) / TwiceDecay(k);
        for (int k = 0; k < n; k++)
        {
            ComplexLanes<T>* u = v + k * ports, rest = u + ports, entry = Column(k + 1) + k, w = poles;
            ComplexLanes<T> pole = w[k];
            T scale = inversePivots[k] = T.Sqrt(TwiceDecay(k) / SchurStep.SquaredNorm(u, ports));
            flaw += pole.Re - pole.Re;
            for (int p = 0; p < ports; p++)
                x[k * ports + p] = (u[p] *= scale).Conjugate();
            for (nint j = k + 1; j < n; entry += j, j++, rest += ports)
                *entry = SchurStep.Eliminate(u, rest, SchurStep.Denominator(pole, w[j]), ports);
        }

        return flaw;
    }

    /// <summary>
    /// Forms M and factors it, a column at a time. Returns Σ M[j,j]/pivot, which exposes a pivot of rounding noise.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly T Cholesky()
    {
        int ports = Ports;
        T shrinkage = default;
        for (int j = 0; j < order; j++)
        {
            ComplexLanes<T>* column = Column(j);
            T pivot = diagonal[j] = SchurStep.SquaredNorm(v + j * ports, ports) / TwiceDecay(j);
            for (int k = 0; k < j; k++)
            {
                ComplexLanes<T>* earlier = Column(k);
                var entry =
                    SchurStep.Dot(v + k * ports, v + j * ports, ports).Over(SchurStep.Denominator(poles[k], poles[j]));
                for (int i = 0; i < k; i++)
                    entry = entry.MinusConjugate(earlier[i], column[i]);
                pivot -= (column[k] = entry * inversePivots[k]).SquaredMagnitude();
            }

            inversePivots[j] = T.Of(1) / T.Sqrt(pivot);
            shrinkage += diagonal[j] / pivot + (poles[j].Re - poles[j].Re);
            for (int p = 0; p < ports; p++)
            {
                var y = v[j * ports + p].Conjugate();
                for (int k = 0; k < j; k++)
                    y = y.MinusConjugate(column[k], x[k * ports + p]);
                x[j * ports + p] = y * inversePivots[j];
            }
        }

        return shrinkage;
    }

    /// <summary>x ← U⁻¹x, by columns so that the updates are independent. Returns Σₙ M[n,n]·M⁻¹[n,n].</summary>
    [MethodImpl(Hot)]
    private readonly T BackSubstitute()
    {
        int ports = Ports;
        T condition = default;
        for (int j = order - 1; j >= 0; j--)
        {
            ComplexLanes<T>* column = Column(j);
            for (int p = 0; p < ports; p++)
            {
                ComplexLanes<T> solved = x[j * ports + p] *= inversePivots[j];
                ComplexLanes<T>* target = x + p;
                for (nint k = 0; k < j; k++, target += ports)
                    *target = target->Minus(column[k], solved);
            }

            condition += diagonal[j] * SchurStep.SquaredNorm(x + j * ports, ports) / TwiceDecay(j);
        }

        return condition;
    }

    /// <summary>
    /// See <see cref="DenseMMatrix.InverseFromSolution"/>. V is spent, and holds each row on its way out.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly void SaveInverse(int count, Complex* destination)
    {
        for (int n = 0; n < order; n++)
        {
            for (int l = 0; l < order; l++)
                v[l] =
                    SchurStep.Dot(x + l * Ports, x + n * Ports, Ports).Over(SchurStep.Denominator(poles[l], poles[n]));
            Save(v, order, count, destination + n * order, order * order);
        }
    }
}
