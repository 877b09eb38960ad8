namespace QnmFast;

/// <summary>How every mode's input couplings change when one mode's couplings do.</summary>
/// <remarks>
/// From M·Kᵗ = D†, dKᵗ = M⁻¹(dD† − dM·Kᵗ). When pole j's couplings change by δ, dM has the column cₗ = Dₗ†δ/(i(wⱼ −
/// conj wₗ)) and its conjugate as a row. So
/// <code>
///   dKₙ = M⁻¹[n,j]·conj(δ − Σₗ cₗ·conj Kₗ) − (M⁻¹c)ₙ·Kⱼ:
/// </code>
/// a part that is antilinear in δ, and one that is linear. The products M⁻¹c for all δ are one matrix product.
/// </remarks>
internal static class InputDerivatives
{
    /// <summary>
    /// Column i holds dK of each listed mode as <c>modes[i]</c> moves along direction i, and its mirror with it.
    /// </summary>
    [MethodImpl(Hot)]
    public static Matrix<Complex> Along(TuningPoint point, int[] modes, Complex[] directions)
    {
        TuningSpace space = point.Space;
        int order = space.Poles.Length, ports = space.Ports;
        Matrix<Complex> inverse = ListedRowsOfInverse(point);

        // An axis that is i times the one before it needs no column of its own.
        var moves = new List<(int Axis, int Pole, bool HasTwin)>();
        for (int axis = 0; axis < modes.Length; axis += space.OnAxis[modes[axis]] ? 1 : 2)
        {
            for (int side = 0; side < (space.HasMirror[modes[axis]] ? 2 : 1); side++)
                moves.Add((axis, space.Position[modes[axis]] + side, !space.OnAxis[modes[axis]]));
        }

        Matrix<Complex> columns = new(order, moves.Count), ownRows = new(ports, moves.Count);
        Span<Complex> delta = stackalloc Complex[ports];
        for (int m = 0; m < moves.Count; m++)
        {
            (int axis, int j, _) = moves[m];
            directions.AsSpan(axis * ports, ports).CopyTo(delta);
            if (j != space.Position[modes[axis]])
                ComplexVector.Conjugate(delta);
            Span<Complex> column = columns.Column(m), ownRow = ownRows.Column(m);
            delta.CopyTo(ownRow);
            ComplexVector.Conjugate(ownRow);
            for (int l = 0; l < order; l++)
            {
                column[l] =
                    ComplexVector.Dot(point.AllCouplings.AsSpan(l * ports, ports), delta)
                    * DenseMMatrix.Kernel(space.Poles[l], space.Poles[j]);
                ComplexVector.AddScaled(point.Solution.AsSpan(l * ports, ports), -column[l].Conjugate(), ownRow);
            }
        }

        Matrix<Complex> solved = inverse.Times(columns);
        var changes = new Matrix<Complex>(space.Count * ports, modes.Length);
        Span<Complex> antilinearShape = stackalloc Complex[ports], linearShape = stackalloc Complex[ports];
        for (int m = 0; m < moves.Count; m++)
        {
            (int axis, int j, bool hasTwin) = moves[m];
            space.ThroughBackground(ownRows.Column(m), antilinearShape);
            space.ThroughBackground(point.Solution.AsSpan(j * ports, ports), linearShape);
            Span<Complex> change = changes.Column(axis), twinChange = hasTwin ? changes.Column(axis + 1) : [];
            var turn = new Complex(0, j == space.Position[modes[axis]] ? 1 : -1);
            for (int n = 0, row = 0; n < space.Count; n++)
            {
                for (int p = 0; p < ports; p++, row++)
                {
                    Complex antilinear = inverse[n, j] * antilinearShape[p];
                    Complex linear = -solved[n, m] * linearShape[p];
                    change[row] += linear + antilinear;
                    if (hasTwin)
                        twinChange[row] += turn * (linear - antilinear);
                }
            }
        }

        return changes;
    }

    /// <summary>
    /// The adjoint, in O(N²P): for weights gₙ on the listed modes, the Gₙ with Re Σ gₙ†dKₙ = Re Σ Gₙ†dDₙ.
    /// </summary>
    /// <remarks>
    /// With Wₗ = Σₙ M⁻¹[n,l]·conj gₙ, the change for pole j is
    /// Re(δ·(conj Wⱼ − Σₗ (conj(Wⱼ·Kₗ) + Wₗ·Kⱼ)·conj Dₗ/(i(wⱼ − conj wₗ)))).
    /// </remarks>
    [MethodImpl(Hot)]
    public static Complex[] PullBack(TuningPoint point, Complex[] weights)
    {
        TuningSpace space = point.Space;
        int order = space.Poles.Length, ports = space.Ports;
        ReadOnlySpan<Complex> poles = space.Poles;
        static Span<Complex> Row(Complex[] rows, int row, int ports) => rows.AsSpan(row * ports, ports);

        // The background is symmetric, so it is its own transpose. These are the conjugates of W.
        var adjoints = new Complex[order * ports];
        Span<Complex> weight = stackalloc Complex[ports], pull = stackalloc Complex[ports];
        for (int n = 0; n < space.Count; n++)
        {
            Row(weights, n, ports).CopyTo(pull);
            ComplexVector.Conjugate(pull);
            space.ThroughBackground(pull, weight);
            ComplexVector.Conjugate(weight);
            int own = space.Position[n];
            for (int l = 0; l < order; l++)
            {
                Complex overlap = ComplexVector.Dot(Row(point.Solution, own, ports), Row(point.Solution, l, ports));
                ComplexVector.AddScaled(
                    weight,
                    overlap * DenseMMatrix.Kernel(poles[own], poles[l]),
                    Row(adjoints, l, ports));
            }
        }

        var gradients = new Complex[weights.Length];
        for (int n = 0; n < space.Count; n++)
        {
            for (int j = space.Position[n]; j <= space.Position[n] + (space.HasMirror[n] ? 1 : 0); j++)
            {
                Span<Complex> adjoint = Row(adjoints, j, ports), solution = Row(point.Solution, j, ports);
                adjoint.CopyTo(pull);
                ComplexVector.Conjugate(pull);
                for (int l = 0; l < order; l++)
                {
                    Complex shared = ComplexVector.Dot(adjoint, Row(point.Solution, l, ports))
                        + ComplexVector.Dot(solution, Row(adjoints, l, ports));
                    ComplexVector.AddScaled(
                        Row(point.AllCouplings, l, ports),
                        -shared * DenseMMatrix.Kernel(poles[j], poles[l]),
                        pull);
                }

                if (j != space.Position[n])
                    ComplexVector.Conjugate(pull);
                ComplexVector.AddScaled(pull, 1, Row(gradients, n, ports));
            }
        }

        return gradients;
    }

    [MethodImpl(Hot)]
    private static Matrix<Complex> ListedRowsOfInverse(TuningPoint point)
    {
        TuningSpace space = point.Space;
        int order = space.Poles.Length;
        var byRows = new Complex[order * order];
        DenseMMatrix.InverseFromSolution(space.Poles, point.Solution, space.Ports, byRows);
        var rows = new Matrix<Complex>(space.Count, order);
        for (int l = 0; l < order; l++)
        {
            for (int n = 0; n < space.Count; n++)
                rows[n, l] = byRows[l * order + space.Position[n]].Conjugate();
        }

        return rows;
    }
}
