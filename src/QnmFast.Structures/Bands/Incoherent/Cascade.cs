namespace QnmFast.Structures;

/// <summary>A structure as coherent groups of layers, with a thick layer between each group and the next.</summary>
/// <remarks>
/// Waves that have crossed a thick layer a different number of times add in power. But TM and TE cross it in step, so
/// what adds is the coherency matrix a·a†, which a block S of a group takes to S·a·a†·S†. A group's outer media are the
/// thick layers without their loss, and that acts on the way between the groups.
/// </remarks>
internal sealed class Cascade
{
    private readonly Structure structure;
    private readonly int[] thick;
    private readonly IScatterer[] solvers;

    /// <summary>The frequency past which an order travels in each thick layer.</summary>
    private readonly double[] cutoffs;

    /// <param name="structure">The structure.</param>
    /// <param name="thick">The indices of the layers that part the groups.</param>
    /// <param name="harmonics">Those of every group.</param>
    public Cascade(Structure structure, int[] thick, int harmonics)
    {
        (this.structure, this.thick) = (structure, thick);
        solvers = [.. Groups(structure, thick).Select(group => Discretization.Of(group, harmonics).Solver)];
        double Cutoff(Material medium) => !structure.IsGrating
            ? double.PositiveInfinity
            : new Structure(structure.Layers, Between(structure, medium, medium)).Cutoff;
        cutoffs = Array.ConvertAll(thick, layer => Cutoff(Clear(structure, layer)));
    }

    /// <summary>The polarizations that the groups follow.</summary>
    private int Parts => solvers[0].Polarizations;

    /// <summary>Each group keeps its thick neighbours, with no thickness, for its sheets to lie between.</summary>
    public static IEnumerable<Structure> Groups(Structure structure, int[] thick)
    {
        for (int g = 0; g <= thick.Length; g++)
        {
            int first = g == 0 ? 0 : thick[g - 1], last = g == thick.Length ? structure.Layers.Count - 1 : thick[g];
            Layer Coherent(Layer layer, int index) => layer.IsIncoherent
                ? new Layer(thick.Contains(index) ? 0 : layer.Thickness, layer.Segments[0].Material)
                : layer;
            Material front = g == 0 ? structure.Front : Clear(structure, first);
            Material back = g == thick.Length ? structure.Back : Clear(structure, last);
            yield return new Structure(
                structure.Layers.Select(Coherent).Take(first..(last + 1)), Between(structure, front, back));
        }
    }

    /// <summary>Writes the magnitudes of S, and what leaves by waves that are no port.</summary>
    public void Scatter(double frequency, double[] passed, Span<Complex> s, Span<double> stray)
    {
        PlaneWave[] ports = PlaneWave.OfPorts(structure.Options.Polarization);
        (Matrix<Complex> S, double[] Stray)[] groups = SolveGroups(frequency);
        Matrix<Complex> arriving = Arriving(groups, passed, ports);
        for (int q = 0; q < ports.Length; q++)
        {
            double specular = 0, inPorts = 0;
            foreach (bool isBehind in (bool[])[false, true])
            {
                int end = isBehind ? thick.Length : 0;
                Matrix<Complex> leaving = Leaving(groups[end].S, isBehind, arriving, end, q);
                specular += Trace(leaving);
                foreach ((int p, PlaneWave port) in ports.Index().Where(each => each.Item.IsBehind == isBehind))
                {
                    Matrix<Complex> taken = Jones(port with { TM = port.TM.Conjugate(), TE = port.TE.Conjugate() });
                    double power = Math.Max(0, taken.Form(leaving));
                    s[p * ports.Length + q] = Math.Sqrt(power);
                    inPorts += power;
                }
            }

            // Groups tell what they diffract only for TM and for TE, which does not give it for a mixture of them.
            bool diffracts = Array.Exists(groups, group => Array.Exists(group.Stray, share => share != 0));
            if (!stray.IsEmpty)
                stray[q] = diffracts ? Escaping(frequency, passed, ports[q]) - inPorts : specular - inPorts;
        }
    }

    public PowerFlow Powers(double frequency, double[] passed, PlaneWave incident)
    {
        Matrix<Complex> arriving = Arriving(SolveGroups(frequency), passed, [incident]);
        double[] absorbed = new double[structure.Layers.Count], outside = [0, 0];
        List<(double, PowerFlow)> orders = [];
        for (int g = 0; g <= thick.Length; g++)
        {
            ISolution solution = solvers[g].Solve(frequency);
            foreach (PlaneWave wave in Waves(arriving, g, isBehind: false).Concat(Waves(arriving, g, isBehind: true)))
            {
                PowerFlow flow = solution.Powers(wave);
                for (int i = 0; i < flow.Absorbed.Count; i++)
                    absorbed[(g == 0 ? 0 : thick[g - 1]) + i] += flow.Absorbed[i];
                foreach (bool isBehind in (bool[])[false, true])
                {
                    bool isThrough = isBehind != wave.IsBehind, isTransmitted = isBehind != incident.IsBehind;
                    double power = isThrough ? flow.Transmitted : flow.Reflected;
                    int next = isBehind ? g : g - 1;
                    if (next >= 0 && next < thick.Length)
                    {
                        absorbed[thick[next]] += (1 - passed[next]) * power;
                        continue;
                    }

                    outside[isTransmitted ? 1 : 0] += power;
                    IEnumerable<OrderPower> own = flow.Orders.Where(order => order.IsTransmitted == isThrough)
                        .Select(order => new OrderPower(isTransmitted, order.M, order.N, order.Power));
                    orders.Add((1, new PowerFlow(0, 0, [], own)));
                }
            }
        }

        return new PowerFlow(outside[0], outside[1], absorbed, PowerFlow.Sum(orders).Orders);
    }

    private static Material Clear(Structure structure, int layer) =>
        structure.Layers[layer].Segments[0].Material.Lossless();

    private static StructureOptions Between(Structure structure, Material front, Material back) =>
        structure.Options with
        {
            FrontMaterial = front,
            BackMaterial = back,
            Source = structure.Source,
            Polarization = structure.IsCrossed ? Polarization.Both : structure.Options.Polarization,
        };

    private static double Trace(Matrix<Complex> a) => Enumerable.Range(0, a.Rows).Sum(i => a[i, i].Real);

    /// <summary>The power that leaves by any wave. What enters an opaque far side is absorbed.</summary>
    private double Escaping(double frequency, double[] passed, PlaneWave incident)
    {
        bool isClear = Structure.IsTransparent(Dispersion.Epsilon(structure, structure.Back, frequency));
        return Powers(frequency, passed, incident).Orders
            .Where(order => isClear || order.IsTransmitted == incident.IsBehind)
            .Sum(order => order.Power);
    }

    private (Matrix<Complex> S, double[] Stray)[] SolveGroups(double frequency)
    {
        if (Array.FindIndex(cutoffs, cutoff => frequency > cutoff) is >= 0 and int layer)
        {
            throw ErrorText.Refusal(
                $"layers[{thick[layer]}]: past {Phrase.At(cutoffs[layer])} diffracted orders travel in this incoherent "
                + $"layer, and only the specular one is followed through it. Give it as the far ambient medium.");
        }

        return Array.ConvertAll(solvers, solver =>
        {
            (Complex[] s, double[] stray) = (new Complex[4 * Parts * Parts], new double[2 * Parts]);
            solver.Scatter(frequency, s, stray);
            return (Matrix.FromRows(2 * Parts, s), stray);
        });
    }

    /// <summary>A wave's amplitudes in the polarizations that the groups follow.</summary>
    private Matrix<Complex> Jones(PlaneWave wave) =>
        new(Parts, 1, Parts == 2 ? [wave.TM, wave.TE] : [wave.TM + wave.TE]);

    /// <summary>The rows that hold the coherency matrix which arrives at one side of a group.</summary>
    private Range Rows(int group, bool isBehind)
    {
        int first = (2 * group + (isBehind ? 1 : 0)) * Parts * Parts;
        return first..(first + Parts * Parts);
    }

    /// <summary>S ⊗ conj S for one block, which acts on the entries of a coherency matrix.</summary>
    private Matrix<Complex> Mueller(Matrix<Complex> s, bool toBack, bool fromBack)
    {
        (int row, int column) = (toBack ? Parts : 0, fromBack ? Parts : 0);
        return Matrix.From(Parts * Parts, Parts * Parts, (i, j) =>
            s[row + i % Parts, column + j % Parts] * s[row + i / Parts, column + j / Parts].Conjugate());
    }

    /// <summary>What arrives at each side of each group, with a column for each incident wave.</summary>
    private Matrix<Complex> Arriving(
        (Matrix<Complex> S, double[] Stray)[] groups, double[] passed, PlaneWave[] incident)
    {
        Matrix<Complex> system = Matrix.Identity(2 * groups.Length * Parts * Parts);
        for (int g = 0; g < thick.Length; g++)
        {
            // Between perfect mirrors, light that can never get in would also never get out.
            double kept = -Math.Min(passed[g], 1 - Roundoff.LastPlace);
            foreach (bool fromBack in (bool[])[false, true])
            {
                system[Rows(g + 1, false), Rows(g, fromBack)].Add(kept, Mueller(groups[g].S, true, fromBack));
                system[Rows(g, true), Rows(g + 1, fromBack)].Add(kept, Mueller(groups[g + 1].S, false, fromBack));
            }
        }

        var arriving = new Matrix<Complex>(system.Rows, incident.Length);
        foreach ((int q, PlaneWave wave) in incident.Index())
        {
            Range rows = Rows(wave.IsBehind ? thick.Length : 0, wave.IsBehind);
            Jones(wave).Times(Jones(wave).Adjoint()).Data.CopyTo(arriving.Column(q)[rows]);
        }

        system.SolveInPlace(arriving);
        return arriving;
    }

    private Matrix<Complex> Leaving(Matrix<Complex> s, bool toBack, Matrix<Complex> arriving, int group, int column)
    {
        var leaving = new Matrix<Complex>(Parts * Parts, 1);
        foreach (bool fromBack in (bool[])[false, true])
            leaving.AddProduct(1, Mueller(s, toBack, fromBack), arriving[Rows(group, fromBack), column..(column + 1)]);
        return new(Parts, Parts, leaving.Data);
    }

    /// <summary>Waves whose powers add up to what reaches one side of a group: its Cholesky factor's columns.</summary>
    private IEnumerable<PlaneWave> Waves(Matrix<Complex> arriving, int group, bool isBehind)
    {
        Complex[] c = arriving.Column(0)[Rows(group, isBehind)].ToArray();
        double first = Math.Sqrt(Math.Max(c[0].Real, 0));
        if (Parts == 1)
        {
            PlaneWave own = PlaneWave.Into(0, structure.Options.Polarization);
            return first > 0 ? [new(isBehind, first * own.TM, first * own.TE)] : [];
        }

        Complex shared = first > Roundoff.LastPlace ? c[1] / first : 0;
        double second = Math.Sqrt(Math.Max(c[3].Real - shared.SquaredMagnitude(), 0));
        PlaneWave[] waves = [new(isBehind, first, shared), new(isBehind, 0, second)];
        return waves.Where(wave => wave.TM != 0 || wave.TE != 0);
    }
}
