namespace QnmFast.Studies.Design;

/// <summary>A mask: a residual for each limit that is broken at each point.</summary>
/// <remarks>
/// In decibels a pass band's 0.1 would count for nothing beside a stop band's 25. So |S| is taken as sin θ, which
/// treats reflection and transmission alike. A breach is measured against the room between its limit and 0 or π/2.
/// </remarks>
internal sealed class MaskDemand(Measure measure) : Demand(measure)
{
    /// <summary>A limit of 0 dB leaves no room. This much keeps its residuals finite.</summary>
    private const double LeastRoom = 1e-6;

    public override Finding Judge(Response response, double within, double slack)
    {
        Objective mask = Measure.Objective;
        double wanted = Measure.AtLeast ?? 0, tightening = double.Exp10(wanted / 10);
        List<double> residuals = [];
        void Add(double power, double limit, int side)
        {
            double edge = Angle(limit), room = Math.Max(Math.Min(edge, Math.PI / 2 - edge), LeastRoom);
            double breach = Math.Max(0, side * (Angle(power) - edge) / room + slack);
            residuals.Add(Math.Asinh(breach) / Math.Sqrt(mask.Points));
        }

        for (int point = 0; point < mask.Points; point++)
        {
            (double least, double inverseOfMost) = mask.Rows.LimitsAt(point);
            double power = response.At(point, mask.Entries[0]).SquaredMagnitude();
            if (least > 0)
                Add(power, least * tightening, side: -1);
            if (inverseOfMost > 0)
                Add(power, 1 / (inverseOfMost * tightening), side: 1);
        }

        double margin = mask.Evaluate(response.OnGrid, response.Ports);
        return new([.. residuals], margin, Math.Max(0, wanted - margin), margin >= wanted);
    }

    public override Phrase Describe(double value) =>
        $"the mask \"{Measure.Name}\" is {(value >= 0 ? "met" : "missed")} by {Math.Abs(value):g3} dB";

    private static double Angle(double power) => Math.Asin(Math.Sqrt(Math.Min(power, 1)));
}
