using QnmFast.Structures;

namespace QnmFast.Studies.Design;

/// <summary>What is said of a design.</summary>
internal sealed class DesignReport(DesignTarget target, ParameterRange[] ranges)
{
    private const int Draws = Centring.Draws;

    private double yield = double.NaN;

    public List<Diagnostic> Notes { get; } = [];

    public List<Diagnostic> Warnings { get; } = [];

    public int Starts { get; set; }

    /// <summary>Why some stage ended early; null if none did.</summary>
    public Phrase? Stop { get; set; }

    public bool IsCentringCut { get; set; }

    public void NoteStart(double[] start)
    {
        bool IsOutside(ParameterRange range, int k) => start[k] < range.From || start[k] > range.To;
        string outside = string.Join(", ", ranges.Where(IsOutside).Select(range => range.Name));
        if (outside.Length > 0)
            Notes.Add(Remark.Assumed, $"The start lies outside the bounds of {outside}, and was moved onto them.");
    }

    public void NoteYield(Centring centring)
    {
        Warnings.AddRange(centring.Warnings.DistinctBy(each => each.Code));
        (double before, yield) = centring.Yield;
        if (centring.Centre is not null)
            Notes.Add(Remark.Found, $"Centring took the yield of {Draws} draws from {before:f3} to {yield:f3}.");
    }

    public Phrase Describe(Verdict verdict) => target.Demands
        .Zip(verdict.Findings, (demand, finding) => demand.Describe(finding.Value))
        .Aggregate((said, next) => $"{said}, and {next}");

    public InverseDesign Of(Candidate design, Structure? structure, long solves, bool isCancelled)
    {
        if (design.Verdict is { } verdict)
        {
            Phrase effort = $"{solves} solves and {Starts} start(s)";
            Notes.Add(Remark.Accuracy, $"After {effort}, from {target.Band}, {Describe(verdict)}.");
        }

        if (Stop is not null && (isCancelled || IsCentringCut || !design.IsMet))
        {
            string caveat = design.Verdict is null ? ", which was not checked" : "";
            Warnings.Add(new(Doubt.DesignStopped, $"{Stop}, so this is the best design so far{caveat}."));
        }

        if (design is { IsMet: false, Verdict: { } missed })
        {
            Phrase miss = $"The target was not reached: {Describe(missed)}.";
            Warnings.Add(new(Doubt.DesignMissed, $"{miss}{Advice(design.Unknowns)}"));
        }

        return new InverseDesign
        {
            Parameters = ranges.AsReadOnly(),
            Values = DesignSpace.Values(ranges, design.Unknowns).AsReadOnly(),
            Structure = structure,
            IsReached = design.IsMet,
            Figures = [.. target.Demands.Select((_, m) => design.Verdict?.Findings[m].Value ?? double.NaN)],
            Yield = yield,
            Solves = solves,
            Notes = Diagnostic.AsLines(Notes),
            Warnings = Diagnostic.AsLines(Warnings),
        };
    }

    private string Advice(double[] unknowns)
    {
        double End(int k) => unknowns[k] < 0.5 ? ranges[k].From : ranges[k].To;
        string Bound(int k) => Invariant($"{ranges[k].Name} = {End(k):g6}");
        string hit = string.Join(", ", DesignSpace.BoundsHit(unknowns).Select(Bound));
        if (hit.Length > 0)
            return $" These bounds were hit: {hit}. Widen them, or vary more.";
        return Stop is null ? " No bound was hit, so the device may not be able to do better. Vary more." : "";
    }
}
