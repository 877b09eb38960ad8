using System.Numerics.Tensors;
using System.Text;
using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>A model as a SPICE subcircuit of R, C, L, voltage-controlled current sources and ideal lines.</summary>
/// <remarks>
/// A port on R ohms has the waves a = (V + R·I)/2√R and b = (V − R·I)/2√R. So it is a resistor R fed with the current
/// 2b/√R, and a = V/√R − b. Each wave is the voltage on a node of 1 Ω. Each state is the voltage on a capacitor, which
/// the other terms of its equation charge. A port's delay is a matched line in front of it; or, if it is short, a
/// few all-pass sections in each wave's way, since a simulator takes no step longer than its shortest line.
/// </remarks>
public static partial class SpiceNetlist
{
    /// <summary>The most phase, in radians, of an all-pass section. It is off by a 720th of its fifth power.</summary>
    private const double SectionPhase = 0.025;

    /// <summary>A longer delay is over a sixteenth of the shortest period, which a step resolves anyway.</summary>
    private const int MostSections = 16;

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
                "A circuit needs a positive frequency scale "
                + Invariant($"and {model.Ports} positive reference impedance(s)."));
        StateSpace system = TimeDomain.ToStateSpace(model);
        if (Array.FindIndex(system.PortDelays.ToArray(), delay => delay < 0) is >= 0 and int port)
            throw new ArgumentException(
                Invariant($"Port {port + 1} has the delay {system.PortDelays.Span[port]}, ")
                    + "and no circuit has a negative one; move its plane outward.");

        var circuit = new Circuit();
        circuit.Line(
            Invariant($"* {name}: {model.Ports} port(s) ")
                + Invariant($"on {string.Join(", ", references.Select(NumberText.Format))} ohms, each against node 0"));
        if (model.Modes.Band is { } band)
            circuit.Line(
                Invariant($"* It stands for the device from {band.From * hertzPerUnit:g9} to ")
                    + Invariant($"{band.To * hertzPerUnit:g9} Hz."));
        circuit.Line(
            $".subckt {name} {string.Join(' ', Enumerable.Range(1, model.Ports).Select(p => Invariant($"p{p}")))}");
        double highest = model.Modes.Band?.To ?? FrequencyGrid.Range(model.Modes).To;
        for (int p = 0; p < system.Ports; p++)
        {
            double delay = system.PortDelays.Span[p];
            double needed = Math.Ceiling(Math.Tau * highest * delay / SectionPhase);
            int sections = needed <= MostSections ? (int)needed : 0;
            AddPort(circuit, system, p, references[p], delay / hertzPerUnit, sections);
        }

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
                $"{UserText.Quote(name)} is no name for a subcircuit; use an ASCII letter, then up to 63 letters, "
                + "digits and underscores.");
        if (name.Equals("gnd", StringComparison.OrdinalIgnoreCase))
            throw new ArgumentException($"{name} is no name for a subcircuit, since SPICE takes it for node 0.");
    }

    private static string Node(char kind, int index) => Invariant($"{kind}{index + 1}");

    /// <summary>A port behind a delay, which is made of so many all-pass sections, or of a line if of none.</summary>
    private static void AddPort(Circuit circuit, StateSpace system, int p, double ohms, double seconds, int sections)
    {
        bool hasLine = seconds > 0 && sections == 0;
        string inner = Node(hasLine ? 'v' : 'p', p);
        if (hasLine)
            circuit.Delay(Node('T', p), Node('p', p), inner, ohms, seconds);

        // The waves at the terminal, and the same inside the sections.
        string incoming = Node('a', p), outgoing = Node('b', p);
        string entering = sections > 0 ? Node('i', p) : incoming;
        string leaving = sections > 0 ? Node('o', p) : outgoing;
        circuit.ToGround('R', inner, ohms);
        circuit.Feed(inner, leaving, 2 / Math.Sqrt(ohms));
        circuit.ToGround('R', entering, 1);
        circuit.Feed(entering, inner, 1 / Math.Sqrt(ohms));
        circuit.Feed(entering, leaving, -1);
        AddDelay(circuit, entering, incoming, seconds, sections);
        AddDelay(circuit, outgoing, leaving, seconds, sections);

        circuit.ToGround('R', outgoing, 1);
        for (int q = 0; q < system.Ports; q++)
            circuit.Feed(outgoing, Node('a', q), system.D.Span[p * system.Ports + q]);
        for (int k = 0; k < system.States; k++)
            circuit.Feed(outgoing, Node('x', k), system.C.Span[p * system.States + k]);
    }

    /// <summary>
    /// Padé's exp(−x) ≈ 1 − 1/(1/x + 1/2 + x/12), with x = s·τ. The second term is the voltage that the wave, as a
    /// current, makes across τ henries, 2 Ω and τ/12 farads in parallel.
    /// </summary>
    private static void AddDelay(Circuit circuit, string from, string to, double seconds, int sections)
    {
        string input = from;
        for (int section = 1; section <= sections; section++)
        {
            string tank = Invariant($"{to}t{section}");
            circuit.ToGround('L', tank, seconds / sections);
            circuit.ToGround('R', tank, 2);
            circuit.ToGround('C', tank, seconds / sections / 12);
            circuit.Feed(tank, input, 1);

            string output = section == sections ? to : Invariant($"{to}s{section}");
            circuit.ToGround('R', output, 1);
            circuit.Feed(output, input, 1);
            circuit.Feed(output, tank, -1);
            input = output;
        }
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

        public void Delay(string name, string from, string to, double ohms, double seconds) =>
            Line($"{name} {from} 0 {to} 0 Zo={Number(ohms)} TD={Number(seconds)}");

        /// <summary>A current into a node, of a gain times another node's voltage.</summary>
        public void Feed(string node, string control, double gain)
        {
            if (gain != 0)
                Line($"G{node}_{control} 0 {node} {control} 0 {Number(gain)}");
        }

        public override string ToString() => text.ToString();
    }
}
