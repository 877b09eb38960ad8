namespace QnmFast.IO;

/// <summary>What the columns of a lone trace hold: by its user's word, its header, or its numbers.</summary>
internal static class TraceLayout
{
    /// <summary>A wrapped phase in radians stays within this.</summary>
    private const double LargestRadians = Math.Tau * 1.01;

    private static readonly string[] Frequencies = ["f", "freq", "frequency"];
    private static readonly string[] Sizes = ["db", "dbm", "mag", "magnitude", "amp", "amplitude", "abs", "logmag"];
    private static readonly string[] Phases =
        ["phase", "ph", "ang", "angle", "arg", "deg", "degrees", "rad", "radians"];

    /// <summary>The heading that a spectrum would have for a column of a name; null if there is no such name.</summary>
    public static string? HeadingOf(string name) => name.Trim().ToLowerInvariant() switch
    {
        "frequency" or "freq" or "f" => "frequency",
        "wavelength" => "wavelength",
        "re" or "real" or "i" => "s11_re",
        "im" or "imag" or "imaginary" or "q" => "s11_im",
        "db" => "db11",
        "magnitude" or "mag" or "linear" => "|S11|",
        "power" => "power11",
        "degrees" or "deg" => "phase11 (deg)",
        "radians" or "rad" => "phase11 (rad)",
        "skip" or "_" or "" => "",
        _ => null,
    };

    /// <summary>The places of a frequency, a size and a phase, by the headings' words; null if in doubt.</summary>
    public static int[]? PolarColumns(string[][] words)
    {
        int[] Having(string[] names) => [.. Enumerable.Range(0, words.Length).Where(k => words[k].Any(names.Contains))];
        return (Having(Frequencies), Having(Sizes), Having(Phases)) is ([int frequency], [int size], [int phase])
            && frequency != size && size != phase && phase != frequency
            ? [frequency, size, phase]
            : null;
    }

    /// <summary>The names of a size and a phase that a header gives, with the rows settling the rest.</summary>
    /// <returns>Null if it does not name those two, or if their units cannot be told.</returns>
    public static string[]? OfPolar(string[] words, double[][] rows)
    {
        int Find(params string[] names) => Array.FindIndex(words, names.Contains);
        (int size, int phase) = (Find(Sizes), Find(Phases));
        if (size < 0 || phase < size || rows.Length == 0)
            return null;
        bool isLevel = Find("db", "dbm", "logmag") >= 0 || rows.Any(row => row[1] < 0);
        double[] steps = [.. rows.Zip(rows[1..], (a, b) => Math.Abs(b[2] - a[2]))];
        string? angle = Find("deg", "degrees") >= 0 ? "degrees"
            : Find("rad", "radians") >= 0 ? "radians"
            : rows.Max(row => double.MaxNumber(0, Math.Abs(row[2]))) is > 5 * LargestRadians and <= 360 ? "degrees"
            : steps.Any(step => step > Math.PI && step < LargestRadians) ? "radians"
            : null;
        return angle is null ? null : ["frequency", isLevel ? "db" : "magnitude", angle];
    }

    /// <summary>The columns that a bare trace looks like, if it cannot be two parts; otherwise null.</summary>
    public static string? PolarLook(ReadOnlySpan<Complex> trace)
    {
        // No level in dB is lower.
        const double Deepest = 200;
        Complex[] s = [.. trace];
        (double least, double most) = (s.Min(z => z.Real), s.Max(z => z.Real));
        double angle = s.Max(z => Math.Abs(z.Imaginary));
        bool hasOneSign = (least >= 0 || most <= 0) && Math.Max(-least, most) < Deepest;
        bool wraps = s.Zip(s[1..], (a, b) => Math.Abs(b.Imaginary - a.Imaginary)).Any(step => step > 0.8 * Math.Tau);
        return !hasOneSign ? null
            : angle > LargestRadians && angle <= 360 ? (most <= 0 ? "db,degrees" : "magnitude,degrees")
            : angle <= LargestRadians && (wraps || most < -Math.PI) ? (most <= 0 ? "db,radians" : "magnitude,radians")
            : null;
    }
}
