namespace QnmFast.Cli;

/// <summary>
/// A curve of any length in constant memory: the lowest and highest point of each narrow bin, so no sharp line is lost.
/// </summary>
internal sealed class Envelope(double from, double to)
{
    private const int Bins = 4096;

    private readonly (double X, double Y)?[] extremes = new (double, double)?[2 * Bins];

    public void Add(double x, double y)
    {
        if (!double.IsFinite(y))
            return;
        int bin = 2 * (to > from ? Math.Clamp((int)((x - from) / (to - from) * Bins), 0, Bins - 1) : 0);
        if (!(extremes[bin]?.Y <= y))
            extremes[bin] = (x, y);
        if (!(extremes[bin + 1]?.Y >= y))
            extremes[bin + 1] = (x, y);
    }

    public (double[] X, double[] Y) Points()
    {
        var points = extremes.OfType<(double X, double Y)>().Distinct().Order().ToArray();
        return ([.. points.Select(point => point.X)], [.. points.Select(point => point.Y)]);
    }
}
