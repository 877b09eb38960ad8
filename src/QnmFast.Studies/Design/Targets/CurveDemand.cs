namespace QnmFast.Studies.Design;

/// <summary>A curve to follow, in power or in amplitude: a residual for each of its points.</summary>
internal sealed class CurveDemand(Measure measure, ErrorMeasure judgedBy) : Demand(measure)
{
    private Objective Objective => Measure.Objective;

    public override Finding Judge(Response response, double within, double slack)
    {
        bool isPower = Objective.Kind == ObjectiveKind.Power;
        List<double> residuals = [];
        double largest = 0, sum = 0, weights = 0;
        foreach ((int e, Entry entry) in Objective.Entries.Index())
        {
            for (int point = 0; point < Objective.Points; point++)
            {
                (double weight, Complex wanted) = Objective.Rows.TargetAt(e, point);
                if (weight == 0)
                    continue;
                Complex s = response.At(point, entry);
                Complex miss = (isPower ? s.SquaredMagnitude() : s) - wanted;
                residuals.Add(Math.Sqrt(weight) * miss.Real);
                if (!isPower)
                    residuals.Add(Math.Sqrt(weight) * miss.Imaginary);
                largest = Math.Max(largest, miss.Magnitude);
                sum += weight * miss.SquaredMagnitude();
                weights += weight;
            }
        }

        // The residuals' squares add up to the mean, so that a long curve weighs no more than any other demand.
        double error = judgedBy == ErrorMeasure.Largest ? largest : Math.Sqrt(sum / weights);
        bool isMet = Measure.AtMost is null ? error <= within : Measure.Passes(sum);
        return new([.. residuals.Select(residual => residual / Math.Sqrt(weights))], error, error, isMet);
    }

    public override Phrase Describe(double value)
    {
        string quantity = (Objective.Kind, Objective.Entries) switch
        {
            (ObjectiveKind.Amplitude, _) => "S",
            (_, [{ Row: 1, Column: 0 }]) => "|S₂₁|²",
            _ => "|S|²",
        };
        return $"{quantity} is within {value:g2}{(judgedBy == ErrorMeasure.Rms ? " rms" : "")} of the target";
    }
}
