namespace QnmFast.Structures;

/// <summary>The fields on every face of a cell at one frequency, from which its powers and its fields follow.</summary>
internal sealed class CrossedSolution : ISolution
{
    private readonly Incidence light;
    private readonly UnitCell cell;
    private readonly Harmonic[] harmonics;
    private readonly (WaveBasis Waves, Channel Channel)[] channels;
    private readonly SheetSource[][] sources;

    public CrossedSolution(Incidence light, (SectorSolver Solver, SheetSource[] Sources)[] sectors)
    {
        this.light = light;
        cell = sectors[0].Solver.Mesh.Cell;
        harmonics = sectors[0].Solver.Waves.Harmonics;
        sources = Array.ConvertAll(sectors, sector => sector.Sources);
        channels =
        [
            .. from sector in sectors
               from channel in Channel.Of(sector.Solver, light, sector.Sources)
               select (sector.Solver.Waves, channel),
        ];
    }

    public PowerFlow Powers(PlaneWave incident)
    {
        // The flux toward the back, just before each face and just behind it.
        Matrix<Complex> wave = incident.Column();
        double[] before = new double[cell.Slabs.Length + 1], behind = new double[before.Length];
        foreach ((_, Channel channel) in channels)
        {
            before[0] += channel.Outside.Front.Times(wave).Flux;
            behind[^1] += channel.Outside.Back.Times(wave).Flux;
            foreach (IGrouping<int, Section> slab in channel.Sections.GroupBy(section => section.Slab))
            {
                behind[slab.Key] += slab.First().Front.Times(wave).Flux;
                before[slab.Key + 1] += slab.Last().Back.Times(wave).Flux;
            }
        }

        // A clear layer gets exactly nothing, so that the sum of all shares is a check of the solve.
        double[] absorbed = new double[cell.Structure.Layers.Count];
        foreach ((int i, Slab slab) in cell.Slabs.Index())
            absorbed[slab.Layer] = light.Epsilons[i].All(each => each.IsLossless) ? 0 : behind[i] - before[i + 1];
        foreach (Film film in cell.Films)
            absorbed[film.Layer] = before[film.Face] - behind[film.Face];
        double nearBack = 0;
        foreach ((int i, Sheet sheet) in cell.Sheets.Index())
        {
            absorbed[sheet.Layer] = sources.Sum(ofSector => wave.Form(ofSector[i].Heat));
            double nearEdges = before[sheet.Face] - behind[sheet.Face] - absorbed[sheet.Layer];
            nearBack += ShareOut(nearEdges, sheet.Face, absorbed);
        }

        (double toFront, OrderPower[] inFront) = Leaving(wave, isBehind: false, isTransmitted: incident.IsBehind);
        (double toBack, OrderPower[] inBack) = Leaving(wave, isBehind: true, isTransmitted: !incident.IsBehind);
        toBack += nearBack;
        return incident.IsBehind
            ? new PowerFlow(toBack, toFront, absorbed, [.. inFront, .. inBack])
            : new PowerFlow(toFront, toBack, absorbed, [.. inFront, .. inBack]);
    }

    public void AddFields(PlaneWave incident, FieldGrid grid, Complex factor, Span<Complex> fields) =>
        new FieldSampler(cell, light, harmonics, channels, incident).Add(grid, factor, fields);

    /// <summary>
    /// The harmonics past the last cling to a sheet's edges, and heat the media on its two sides as their Im ε.
    /// </summary>
    /// <returns>The part that falls to the far ambient medium.</returns>
    private double ShareOut(double power, int face, double[] absorbed)
    {
        double Loss(int slab) =>
            slab < 0 ? 0
            : slab == cell.Slabs.Length ? light.Back.Imaginary
            : light.Epsilons[slab].Max(epsilon => Math.Abs(epsilon.XX.Imaginary));
        double both = Loss(face - 1) + Loss(face);
        if (both == 0)
            return 0;
        if (face > 0)
            absorbed[cell.Slabs[face - 1].Layer] += power * Loss(face - 1) / both;
        if (face == cell.Slabs.Length)
            return power * Loss(face) / both;
        absorbed[cell.Slabs[face].Layer] += power * Loss(face) / both;
        return 0;
    }

    /// <summary>The power that leaves by one side: in all, and in each order that travels there.</summary>
    private (double Total, OrderPower[] Orders) Leaving(Matrix<Complex> wave, bool isBehind, bool isTransmitted)
    {
        // Sectors add in amplitude. The two channels of an order are separate systems, and add in power.
        Dictionary<(int Harmonic, bool IsCoupled), Complex[]> fields = [];
        foreach ((WaveBasis waves, Channel channel) in channels)
        {
            Matrix<Complex> outgoing = (isBehind ? channel.Outgoing.Back : channel.Outgoing.Front).Times(wave);
            for (int row = 0; row < outgoing.Rows; row++)
            {
                foreach ((int index, double weight) in waves.Expand(channel.FirstRow + row))
                {
                    var key = (index / 2, channel.IsCoupled);
                    fields.TryAdd(key, new Complex[2]);
                    fields[key][index % 2] += weight * outgoing[row, 0];
                }
            }
        }

        Complex medium = isBehind ? light.Back : light.Front;
        double total = 0;
        List<OrderPower> orders = [];
        foreach (IGrouping<int, Complex[]> order in fields.GroupBy(each => each.Key.Harmonic, each => each.Value))
        {
            Planar g = light.InPlane + harmonics[order.Key].Wavevector(cell.Lattice);
            (Complex tm, Complex te) = SlabAdmittance.OfHalfSpace(medium, light.K, g);
            Planar along = g == default ? new Planar(1, 0) : 1 / g.Length * g;
            double Part(Complex[] e, Planar direction) => (direction.X * e[0] + direction.Y * e[1]).SquaredMagnitude();
            double power = order.Sum(e => 0 - tm.Imaginary * Part(e, along) - te.Imaginary * Part(e, along.Left));
            total += power;
            (int m, int n) = cell.OrderOf(harmonics[order.Key]);
            if (g.Dot(g) < medium.Real * light.K * light.K)
                orders.Add(new OrderPower(isTransmitted, m, n, power));
        }

        return (total, [.. orders]);
    }
}
