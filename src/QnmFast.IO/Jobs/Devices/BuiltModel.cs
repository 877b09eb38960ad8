using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A device's table, and the model that came of it.</summary>
public sealed class BuiltModel
{
    internal BuiltModel(ModeTable table, PreparedModes prepared, ScatteringModel model, bool isOfStructure)
    {
        Table = table;
        Model = model;
        Tuning = prepared.Tuning;
        Modes = prepared.Symmetric;
        IsOfStructure = isOfStructure;
    }

    /// <summary>The table as it was read.</summary>
    public ModeTable Table { get; }

    /// <summary>The model; with passive loss, its own modes are in the general form.</summary>
    public ScatteringModel Model { get; }

    /// <summary>The table's tuning or completion, if it had one.</summary>
    internal TuningResult? Tuning { get; }

    /// <summary>The modes after that, with their reference planes: the table's own, and then any added ones.</summary>
    internal ModeSet Modes { get; }

    /// <summary>Whether the model stands for a structure on a band, and will be used nowhere else.</summary>
    internal bool IsOfStructure { get; }
}

/// <summary>The models of a band's pieces, or the one model of a table.</summary>
/// <param name="Table">The first piece's table, for its unit, axis and references.</param>
/// <param name="Models">The models.</param>
/// <param name="Range">The frequencies to show when none are asked for.</param>
/// <param name="Error">Their error in S, where it was measured; otherwise zero.</param>
/// <param name="Solver">The solver that they were fitted to, if they stand for a structure.</param>
internal sealed record BuiltChain(
    ModeTable Table, ModelChain Models, FrequencyBand Range, double Error, DirectSolver? Solver)
{
    /// <summary>Warns of frequencies at which the table does not claim to hold.</summary>
    public void CheckBand(FrequencyBand used, Job job)
    {
        if (Models.Band is not { } band || band.ContainsAll([used.From, used.To]))
            return;
        job.Warn(
            Doubt.OutsideBand,
            $"The table holds from {band} only, and is used from {used}; outside its band, its S is not the device's.");
    }
}
