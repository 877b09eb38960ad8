using System.Runtime.InteropServices;

namespace QnmFast.IO;

/// <summary>A model's impulse response on even times from zero, apart from its instant part C·δ(t).</summary>
public sealed class ImpulseResponse
{
    /// <summary>By default the times end when the slowest mode is down by this factor.</summary>
    private const double Fading = 100;

    /// <summary>The default times: enough to draw the fastest period smoothly, within what a plot can show.</summary>
    private const int PerPeriod = 16, FewestTimes = 1000, MostTimes = 100_000;

    private const int PieceLength = 256;

    private readonly ScatteringModel model;
    private readonly long count;

    /// <summary>Chooses the times.</summary>
    /// <param name="model">The model.</param>
    /// <param name="end">The last time, in 1/unit; null for when the ringing has faded.</param>
    /// <param name="points">The number of times; null for enough to follow every mode.</param>
    /// <param name="job">Hears of doubts.</param>
    public ImpulseResponse(ScatteringModel model, double? end, long? points, Job job)
    {
        this.model = model;
        Complex[] poles = [.. model.Poles];
        if (poles.Length == 0)
            throw new ArgumentException("S is constant, so its response is all in the instant part.");
        if (model.Modes.Band is { } band)
        {
            job.Warn(
                Doubt.OutsideBand,
                $"The model holds from {band} only, "
                + $"so this is the device's response only after filtering to that band. "
                + $"The resonances' ringing is right; the start, which the background poles make, is not.");

            // The poles that stand for a band's background may be any distance away, and are not worth following.
            poles = [.. poles.Where(pole => band.Contains(pole.Real)), new(band.To, -band.Width)];
        }

        End = end ?? Math.Log(Fading) / (Math.Tau * poles.Min(pole => -pole.Imaginary));
        if (!(End > 0))
            throw new ArgumentException("--to must be positive.");
        double periods = End * poles.Max(Complex.Abs);
        count = points ?? (long)Math.Clamp(PerPeriod * periods, FewestTimes, MostTimes);
        if (count < 2 * periods)
        {
            job.Warn(
                Doubt.FewTimes,
                $"{count} points are too few to follow the fastest mode, which has {periods:g3} periods in this time.");
        }
    }

    /// <summary>The last time.</summary>
    public double End { get; }

    /// <summary>Whether the response is real, and so has one column for each entry and not two.</summary>
    public bool IsReal => model.Modes.Mirror && model.Modes.Direct.ToArray().All(entry => entry.Imaginary == 0);

    /// <summary>Writes it as CSV. A plot takes the real part of each entry.</summary>
    public void Write(Stream stream, ISpectrumWriter? plot = null)
    {
        bool isReal = IsReal;
        string[] Headings(string pair) => isReal ? [$"h{pair}"] : [$"h{pair}_re", $"h{pair}_im"];
        var writer = new CsvSpectrumWriter(stream, "time", [.. PortLabels.Pairs(model.Ports).SelectMany(Headings)]);
        for (long first = 0; first < count; first += PieceLength)
        {
            double[] times = new double[Math.Min(PieceLength, count - first)];
            var h = new Complex[times.Length * model.Ports * model.Ports];
            FrequencyGrid.Uniform(0, End, count, first, times);
            TimeDomain.ImpulseResponse(model, times, h);
            double[] realParts = Array.ConvertAll(h, value => value.Real);
            writer.Write(times, isReal ? realParts : MemoryMarshal.Cast<Complex, double>(h.AsSpan()));
            plot?.Write(times, realParts);
        }

        plot?.Complete();
    }
}
