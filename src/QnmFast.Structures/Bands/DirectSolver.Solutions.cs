namespace QnmFast.Structures;

// What a solve gives besides S.
public sealed partial class DirectSolver
{
    /// <summary>
    /// The <see cref="Warnings"/> that concern flows and fields, which hold the power that leaves by no port too.
    /// </summary>
    public IReadOnlyList<string> SolutionWarnings => Diagnostic.AsLines(StrayPower.Omitted(Diagnostic.Of(Warnings)));

    /// <summary>Writes |S|² row by row at each frequency. Unlike S, an incoherent structure has this too.</summary>
    /// <exception cref="NumericalException">A solve failed its checks.</exception>
    public void Power(ReadOnlySpan<double> frequencies, Span<double> power, RunOptions? run = null)
    {
        FrequencyGrid.CheckSweep(frequencies, power, Ports * Ports, nameof(power));
        var s = new Complex[power.Length];
        Sweep(frequencies, s, Ports, run);
        SpectrumMath.Power(s, power);
    }

    /// <summary>
    /// Where the power goes: into each diffraction order, and into each layer. That into port q at frequency f is at
    /// <c>[f * Ports + q]</c>.
    /// </summary>
    /// <exception cref="NumericalException">A solve failed its checks.</exception>
    public PowerFlow[] Flows(ReadOnlySpan<double> frequencies, RunOptions? run = null)
    {
        FrequencyGrid.CheckFinite(frequencies);
        CheckFrequencies(frequencies);
        double[] f = [.. frequencies];
        var flows = new PowerFlow[f.Length * Ports];
        (run ?? OneThread).ForBlocks(f.Length, 1, (i, _) =>
        {
            ISolution solution = plan.Solver.Solve(Math.Abs(f[i]));
            for (int port = 0; port < Ports; port++)
                flows[i * Ports + port] = CheckedFlow(solution, f[i], port);
        });
        return flows;
    }

    /// <summary>
    /// E and Z₀·H at each point of a grid, for a wave with |E| = 1 and phase 0 at the origin. A point on a face belongs
    /// to what lies behind it.
    /// </summary>
    /// <param name="frequency">A positive frequency.</param>
    /// <param name="grid">The points, which also says where each one's numbers are.</param>
    /// <param name="port">The port that the wave comes in by, from 0.</param>
    /// <exception cref="NumericalException">The solve failed its checks.</exception>
    public Complex[] Fields(double frequency, FieldGrid grid, int port = 0)
    {
        ArgumentNullException.ThrowIfNull(grid);
        var fields = new Complex[FieldGrid.Components * grid.Points];
        AddFields(frequency, grid, port, 1, fields);
        return fields;
    }

    internal void AddFields(double frequency, FieldGrid grid, int port, Complex factor, Span<Complex> fields)
    {
        Structure.RequireCoherence("fields");
        if (!(frequency > 0 && double.IsFinite(frequency)))
            throw new ArgumentException("Fields need a positive and finite frequency.", nameof(frequency));
        if (port < 0 || port >= Ports)
            throw new ArgumentException(Invariant($"The structure has {Ports} port(s)."), nameof(port));
        CheckFrequencies([frequency]);
        ISolution solution = plan.Solver.Solve(frequency);
        CheckedFlow(solution, frequency, port);
        solution.AddFields(PlaneWave.Into(port, Structure.Options.Polarization), grid, factor, fields);
    }

    private PowerFlow CheckedFlow(ISolution solution, double frequency, int port)
    {
        PowerFlow flow = solution.Powers(PlaneWave.Into(port, Structure.Options.Polarization));
        audit.Check(frequency, flow);
        return flow;
    }
}
