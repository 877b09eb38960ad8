namespace QnmFast;

/// <summary>How far one entry of a spectrum is from direct data.</summary>
/// <param name="Entry">The entry.</param>
/// <param name="Rms">The root mean square of |ΔS|.</param>
/// <param name="Largest">The largest |ΔS|.</param>
/// <param name="RmsPower">The root mean square of Δ|S|², which no reference plane affects.</param>
/// <param name="LargestPower">The largest |Δ|S|²|.</param>
public readonly record struct EntryError(PortPair Entry, double Rms, Peak Largest, double RmsPower, Peak LargestPower);

/// <summary>Physical checks of a swept S, laid out as by <see cref="ScatteringModel.Sweep"/>.</summary>
public static class SpectrumChecks
{
    /// <summary>The largest entry of |S†S − I|.</summary>
    public static Peak UnitarityError(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports) =>
        Over(frequencies, s, ports, matrix =>
        {
            Matrix<Complex> columns = Matrix.FromRows(ports, matrix);
            return Enumerable
                .Range(0, ports * ports)
                .Select(i =>
                    (ComplexVector.Dot(columns.Column(i / ports), columns.Column(i % ports))
                        - (i / ports == i % ports ? 1 : 0)).Magnitude)
                .Aggregate(Math.Max);
        });

    /// <summary>The largest entry of |S − Sᵗ|.</summary>
    public static Peak Asymmetry(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports) =>
        Over(frequencies, s, ports, matrix => DirectMatrix.Asymmetry(matrix, ports));

    /// <summary>
    /// The largest singular value of S, the most that any input is amplified by; at most 1 if it is passive.
    /// </summary>
    public static Peak LargestGain(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports) =>
        Over(frequencies, s, ports, matrix => Gain.Of(matrix, ports));

    /// <summary>
    /// The error of each entry against data on the same grid. An entry whose data is NaN throughout was not measured,
    /// and is left out.
    /// </summary>
    public static EntryError[] Compare(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        ReadOnlySpan<Complex> data,
        int ports)
    {
        CheckShape(frequencies, s, ports);
        CheckShape(frequencies, data, ports);
        int entries = ports * ports;
        double[] gaps = new double[frequencies.Length], powerGaps = new double[frequencies.Length];
        static double Rms(double[] values) => Math.Sqrt(values.Average(value => value * value));
        var errors = new List<EntryError>();
        for (int e = 0; e < entries; e++)
        {
            bool isMeasured = false;
            for (int f = 0; f < frequencies.Length; f++)
            {
                Complex model = s[f * entries + e], direct = data[f * entries + e];
                isMeasured |= !Complex.IsNaN(direct);
                gaps[f] = (model - direct).Magnitude;
                powerGaps[f] = Math.Abs(model.SquaredMagnitude() - direct.SquaredMagnitude());
            }

            if (isMeasured)
                errors.Add(
                    new(
                        new(e / ports, e % ports),
                        Rms(gaps),
                        PeakOf(frequencies, gaps),
                        Rms(powerGaps),
                        PeakOf(frequencies, powerGaps)));
        }

        return [.. errors];
    }

    private static void CheckShape(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports)
    {
        ModeChecks.CheckPorts(ports);
        ArgumentOutOfRangeException.ThrowIfZero(frequencies.Length, nameof(frequencies));
        ModeChecks.CheckLength(s.Length, (long)frequencies.Length * ports * ports, nameof(s), "frequencies × entries");
    }

    private static Peak Over(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        Func<Complex[], double> measure)
    {
        CheckShape(frequencies, s, ports);
        return PeakOf(frequencies, [.. s.ToArray().Chunk(ports * ports).Select(measure)]);
    }

    private static Peak PeakOf(ReadOnlySpan<double> frequencies, double[] values)
    {
        int at = Array.IndexOf(values, values.Aggregate(Math.Max));
        return new Peak(values[at], frequencies[at]);
    }
}
