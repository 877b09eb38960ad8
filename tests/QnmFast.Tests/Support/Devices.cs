namespace QnmFast.Tests;

/// <summary>Structures from JSON, and their direct solutions with default options.</summary>
internal static class Devices
{
    /// <summary>A structure, with single quotes for double ones.</summary>
    public static Structure Parse(string json) => StructureFile.Parse(json.Replace('\'', '"'));

    public static DirectSolver SolverAt(this Structure structure, double frequency, int? harmonics = null) =>
        DirectSolver.ForBand(structure, new(frequency, frequency), new() { Harmonics = harmonics });

    public static Complex[] S(this Structure structure, double frequency, int? harmonics = null)
    {
        DirectSolver solver = structure.SolverAt(frequency, harmonics);
        var s = new Complex[solver.Ports * solver.Ports];
        solver.Sweep([frequency], s);
        Assert.Empty(solver.SolveWarnings);
        return s;
    }

    public static PowerFlow[] Flows(this Structure structure, double frequency, int? harmonics = null) =>
        structure.SolverAt(frequency, harmonics).Flows([frequency]);
}
