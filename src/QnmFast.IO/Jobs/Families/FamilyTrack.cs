using System.Text;

namespace QnmFast.IO;

/// <summary>A device's resonances, followed along one parameter.</summary>
public sealed class FamilyTrack
{
    private readonly double factor;

    /// <summary>Builds or reads the device's family, and follows its resonances.</summary>
    /// <param name="device">A structure or a family.</param>
    /// <param name="vary">A range such as <c>angle=0:20:201</c>, whose ends may have units.</param>
    public FamilyTrack(Device device, string vary)
    {
        var family = new DeviceFamily(device, [vary], needsSteps: true);
        Name = family.Varied[0].Name;
        (Unit, factor) = family.PoleUnit;
        (Axis, FamilyUnit) = (family.Typed.Axis, family.File.Unit);
        double[] values = family.Varied[0].Values;
        var steps = family.Family.Track(family.Values, family.IndexOf(Name), values);
        var rows = values.Zip(steps).SelectMany(step => step.Second.Select(line => (step.First, line)));
        Rows = [.. rows.Where(row => family.Band.Contains(row.line.Frequency))];
        int bound = Rows.Count(row => double.IsInfinity(row.Line.Q));
        if (Rows.Count == 0)
            device.Job.Note(Remark.Found, $"There is no resonance from {family.Band} that the family can place.");
        else if (Unit is not null)
            device.Job.Note(Remark.Layout, $"Frequencies, decays and their errors are in {Unit}.");
        if (bound > 0)
        {
            device.Job.Note(
                Remark.Found,
                $"In {bound} row(s) the decay is within three errors of zero, as at a bound state, so q is infinite.");
        }
    }

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>The frequency unit of the file, which is THz or GHz where wavelengths were typed.</summary>
    public string? Unit { get; }

    /// <summary>That of <see cref="Rows"/>, such as c/nm, which also tells the unit of a length.</summary>
    public string? FamilyUnit { get; }

    /// <summary>The axis that the rows' own frequencies lie on; null if they are bare.</summary>
    public SpectralAxis? Axis { get; }

    /// <summary>Each resonance at each value of the parameter, in the family's unit.</summary>
    public IReadOnlyList<(double Value, FamilyResonance Line)> Rows { get; }

    /// <summary>Writes the rows as CSV. Modes are numbered from 1, in the order that they appear.</summary>
    public void Write(Stream stream)
    {
        bool hasAxis = Axis is { Quantity: not "frequency" };
        var text = new StringBuilder($"{Name},mode,frequency,decay,q,frequency_error,decay_error,q_error");
        text.Append(hasAxis ? $",{Axis!.Label}\n" : "\n");
        List<int> modes = [.. Rows.Select(row => row.Line.Mode).Distinct()];
        foreach ((double value, FamilyResonance line) in Rows)
        {
            double error = factor * line.Error, errorOfQ = line.Q * line.Error / line.Decay;
            double[] cells =
            [
                value, modes.IndexOf(line.Mode) + 1, factor * line.Frequency, factor * line.Decay, line.Q,
                error, error, errorOfQ, .. hasAxis ? [Axis!.Position(line.Frequency)] : Array.Empty<double>(),
            ];
            text.AppendJoin(',', cells.Select(x => double.IsFinite(x) ? NumberText.Format(x) : "inf")).Append('\n');
        }

        stream.Write(Encoding.UTF8.GetBytes(text.ToString()));
    }
}
