using System.Numerics.Tensors;
using System.Text;
using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// A model as a SPICE subcircuit of resistors, capacitors, voltage-controlled current sources and ideal lines.
/// </summary>
/// <remarks>
/// A port on R ohms has the waves a = (V + R·I)/2√R and b = (V − R·I)/2√R. So it is a resistor R fed with the current
/// 2b/√R, and a = V/√R − b. Each wave is the voltage on a node of 1 Ω. Each state is the voltage on a capacitor, which
/// the other terms of its equation charge. A port's delay is a matched line in front of it.
/// </remarks>
public static partial class SpiceNetlist
{
    /// <summary>The text of <c>.subckt NAME p1 … pP</c>, with each port against node 0.</summary>
    /// <param name="model">A model with a real response: mirror modes and a real direct matrix.</param>
    /// <param name="name">
    /// The subcircuit's name: an ASCII letter, then up to 63 letters, digits and underscores.
    /// </param>
    /// <param name="hertzPerUnit">What a frequency of 1 is.</param>
    /// <param name="references">Each port's reference impedance in ohms; 50 by default.</param>
    /// <exception cref="ArgumentException">
    /// The model is not real, a port delay is negative, or an argument is out of range.
    /// </exception>
    /// <exception cref="NumericalException">The model's residues have fewer than six digits.</exception>
    public static string Of(
        ScatteringModel model,
        string name,
        double hertzPerUnit,
        IReadOnlyList<double>? references = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        CheckName(name);
        references ??= [.. Enumerable.Repeat(50.0, model.Ports)];
        if (references.Count != model.Ports
            || !references.Append(hertzPerUnit).All(value => value > 0 && double.IsFinite(value)))
            throw new ArgumentException(
                Invariant($"A circuit needs a positive frequency scale and {model.Ports} positive reference ")
                + "impedance(s).");
        StateSpace system = TimeDomain.ToStateSpace(model);
        if (Array.FindIndex(system.PortDelays.ToArray(), delay => delay < 0) is >= 0 and int port)
            throw new ArgumentException(
                Invariant($"Port {port + 1} has the delay {system.PortDelays.Span[port]}, and no circuit has a ")
                    + "negative one; move its plane outward.");

        var circuit = new Circuit();
        circuit.Line(
            Invariant($"* {name}: {model.Ports} port(s) on {string.Join(", ", references.Select(NumberText.Format))} ")
                + "ohms, each against node 0");
        if (model.Modes.Band is { } band)
            circuit.Line(
                Invariant($"* It stands for the device from {band.From * hertzPerUnit:g9} to ")
                    + Invariant($"{band.To * hertzPerUnit:g9} Hz."));
        circuit.Line(
            $".subckt {name} {string.Join(' ', Enumerable.Range(1, model.Ports).Select(p => Invariant($"p{p}")))}");
        for (int p = 0; p < system.Ports; p++)
            AddPort(circuit, system, p, references[p], system.PortDelays.Span[p] / hertzPerUnit);
        for (int k = 0; k < system.States; k++)
            AddState(circuit, system, k, hertzPerUnit);
        circuit.Line($".ends {name}");
        return circuit.ToString();
    }

    internal static void CheckName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!Name().IsMatch(name))
            throw new ArgumentException(
                $"{TextFile.Quote(name)} is no name for a subcircuit; use an ASCII letter, then up to 63 letters, "
                + "digits and underscores.");
    }

    private static string Node(char kind, int index) => Invariant($"{kind}{index + 1}");

    private static void AddPort(Circuit circuit, StateSpace system, int p, double ohms, double seconds)
    {
        string inner = Node(seconds > 0 ? 'v' : 'p', p), incoming = Node('a', p), outgoing = Node('b', p);
        if (seconds > 0)
            circuit.Line(
                Invariant($"T{p + 1} p{p + 1} 0 {inner} 0 Z0={Circuit.Number(ohms)} TD={Circuit.Number(seconds)}"));
        circuit.ToGround('R', inner, ohms);
        circuit.Feed(inner, outgoing, 2 / Math.Sqrt(ohms));

        circuit.ToGround('R', incoming, 1);
        circuit.Feed(incoming, inner, 1 / Math.Sqrt(ohms));
        circuit.Feed(incoming, outgoing, -1);

        circuit.ToGround('R', outgoing, 1);
        for (int q = 0; q < system.Ports; q++)
            circuit.Feed(outgoing, Node('a', q), system.D.Span[p * system.Ports + q]);
        for (int k = 0; k < system.States; k++)
            circuit.Feed(outgoing, Node('x', k), system.C.Span[p * system.States + k]);
    }

    /// <summary>
    /// The equation is divided by the size of its pole, so that its conductances are near 1 S in any unit of frequency.
    /// </summary>
    private static void AddState(Circuit circuit, StateSpace system, int k, double hertzPerUnit)
    {
        ReadOnlySpan<double> row = system.A.Span.Slice(k * system.States, system.States);
        double size = TensorPrimitives.Norm(row);
        string node = Node('x', k);
        circuit.ToGround('C', node, 1 / (size * hertzPerUnit));
        circuit.ToGround('R', node, -size / row[k]);
        for (int l = 0; l < system.States; l++)
            circuit.Feed(node, Node('x', l), l == k ? 0 : row[l] / size);
        for (int q = 0; q < system.Ports; q++)
            circuit.Feed(node, Node('a', q), system.B.Span[k * system.Ports + q] / size);
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,63}\z")]
    private static partial Regex Name();

    private sealed class Circuit
    {
        private readonly StringBuilder text = new();

        public static string Number(double value) =>
            double.IsFinite(value)
                ? NumberText.Format(value)
                : throw new ArgumentException("A value in the circuit overflowed; check the scale.");

        public void Line(string line) => text.Append(line).Append('\n');

        public void ToGround(char element, string node, double value) =>
            Line($"{element}{node} {node} 0 {Number(value)}");

        /// <summary>A current into a node, of a gain times another node's voltage.</summary>
        public void Feed(string node, string control, double gain)
        {
            if (gain != 0)
                Line($"G{node}_{control} 0 {node} {control} 0 {Number(gain)}");
        }

        public override string ToString() => text.ToString();
    }
}
