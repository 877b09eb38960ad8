namespace QnmFast.Structures;

/// <summary>Sums a solution's harmonics on a grid, a plane at a time.</summary>
internal sealed class FieldSampler
{
    /// <summary>A harmonic's columns: E and H, and then the tangential D.</summary>
    private const int E = 0, H = 3, D = 6, Columns = 8;

    /// <summary>The places along each axis whose phases are held at once.</summary>
    private const int Block = 128;

    /// <summary>A correction fades within about a radian of the highest harmonic, over this.</summary>
    private const double Sharpness = 2;

    /// <summary>With sheets, this share of the wavenumbers is summed in full.</summary>
    private const double Untapered = 0.4;

    private readonly UnitCell cell;
    private readonly Incidence light;
    private readonly (WaveBasis Waves, Channel Channel)[] channels;
    private readonly PlaneWave incident;
    private readonly Matrix<Complex> wave;
    private readonly Planar[] wavevectors;
    private readonly double[] filter;
    private readonly double thickness;

    /// <summary>The wavenumber of the highest coupled harmonic.</summary>
    private readonly double finest;
    private readonly Dictionary<Section, SectionWaves> inside = new(ReferenceEqualityComparer.Instance);

    public FieldSampler(
        UnitCell cell, Incidence light, Harmonic[] harmonics, (WaveBasis, Channel)[] channels, PlaneWave incident)
    {
        (this.cell, this.light, this.channels, this.incident) = (cell, light, channels, incident);
        wavevectors = Array.ConvertAll(harmonics, harmonic => light.InPlane + harmonic.Wavevector(cell.Lattice));
        double[] lengths = Array.ConvertAll(harmonics, harmonic => harmonic.Wavevector(cell.Lattice).Length);
        double highest = lengths.Max();
        filter = Array.ConvertAll(lengths, length => cell.HasEdges ? Taper(length / highest) : 1);
        thickness = cell.Slabs.Sum(slab => slab.Thickness);
        finest = this.channels[0].Waves.CoupledOrders.Select(order => order.Offset.Length).DefaultIfEmpty().Max();

        // A wave of unit power has |E|² = 1/(n·cos θ), and phase 0 on its own face at the centre of symmetry.
        Complex normal = Complex.ImaginaryOne * Decay(light.InPlane, incident.IsBehind);
        double phase = light.InPlane.Dot(cell.Origin) - (incident.IsBehind ? normal.Real * thickness : 0);
        wave = incident.Column();
        ComplexVector.Scale(wave.Data, Complex.Sqrt(normal / light.K) * Complex.FromPolarCoordinates(1, phase));
    }

    public void Add(FieldGrid grid, Complex factor, Span<Complex> fields)
    {
        for (int z = 0; z < grid.Z.Count; z++)
        {
            double depth = grid.Z[z] / cell.Size;
            Matrix<Complex> amplitudes = HarmonicsAt(depth);
            Section? section = SectionAt(channels[0].Channel, depth);
            foreach (int[] ys in Enumerable.Range(0, grid.Y.Count).Chunk(Block / Columns))
            {
                Matrix<Complex> alongY = Phases(ys.Select(y => grid.Y[y]), 1);
                Matrix<Complex> rows = Matrix.From(
                    wavevectors.Length,
                    Columns * ys.Length,
                    (h, j) => filter[h] * alongY[j / Columns, h] * amplitudes[h, j % Columns]);
                foreach (int[] xs in Enumerable.Range(0, grid.X.Count).Chunk(Block))
                {
                    Matrix<Complex> sums = Phases(xs.Select(x => grid.X[x]), 0).Times(rows).Transpose();
                    for (int point = 0; point < xs.Length * ys.Length; point++)
                    {
                        (int i, int j) = Math.DivRem(point, ys.Length);
                        Span<Complex> sum = sums.Column(i).Slice(Columns * j, Columns);
                        Sharpen(sum, section, new Planar(grid.X[xs[i]], grid.Y[ys[j]]), depth);
                        AddTurned(sum, factor, fields.Slice(grid.IndexOf(xs[i], ys[j], z), FieldGrid.Components));
                    }
                }
            }
        }
    }

    /// <summary>
    /// E is infinite at a sheet's edge. Cut off sharply, its series would ring across the whole plane; tapered over the
    /// upper harmonics, it is only blurred beside the edge.
    /// </summary>
    private static double Taper(double share) =>
        Math.Pow(double.CosPi(Math.Max(0, share - Untapered) / (1 - Untapered) / 2), 2);

    /// <summary>A face belongs to what lies behind it. Null outside the layers.</summary>
    private Section? SectionAt(Channel channel, double depth) =>
        depth < 0 || depth >= thickness ? null : channel.Sections.FindLast(section => section.Start <= depth);

    private Complex Decay(Planar g, bool isBehind) =>
        SlabAdmittance.Decay(g.Dot(g) - (isBehind ? light.Back : light.Front) * light.K * light.K);

    /// <summary>Each harmonic's phase at some places along the structure's own x or y.</summary>
    private Matrix<Complex> Phases(IEnumerable<double> places, int axis)
    {
        Planar frame = cell.Lattice.Frame;
        double[] offsets = [.. places.Select(place => place / cell.Size - cell.Origin.FromFrame(frame)[axis])];
        return Matrix.From(
            offsets.Length,
            wavevectors.Length,
            (i, h) => Complex.FromPolarCoordinates(1, offsets[i] * wavevectors[h].FromFrame(frame)[axis]));
    }

    /// <summary>From E and I follow H = ẑ × I, Hz = (g × E)/k and Dz = −g·I/k.</summary>
    private Matrix<Complex> HarmonicsAt(double depth)
    {
        var sums = new Matrix<Complex>(wavevectors.Length, Columns);
        foreach ((WaveBasis waves, Channel channel) in channels)
        {
            Section? section = SectionAt(channel, depth);
            (Matrix<Complex> e, Matrix<Complex> current) = section is null
                ? OutsideAt(channel, depth)
                : WavesIn(section, channel).At(depth);
            Complex epsilon = section?.Epsilon ?? (depth < 0 ? light.Front : light.Back);
            Permittivity<Complex>? patterned = section?.Equation?.Epsilon;
            Matrix<Complex>? displacement = patterned?.InPlane.Times(e);
            for (int row = 0; row < e.Rows; row++)
            {
                foreach ((int index, double share) in waves.Expand(channel.FirstRow + row))
                {
                    (int h, int axis) = Math.DivRem(index, 2);
                    double weight = share * channel.Weights[row], sign = 1 - 2 * axis;
                    sums[h, E + axis] += weight * e[row, 0];
                    sums[h, D + axis] += weight * (displacement?[row, 0] ?? epsilon * e[row, 0]);
                    sums[h, H + 1 - axis] += sign * weight * current[row, 0];
                    sums[h, H + 2] -= sign * weight * wavevectors[h][1 - axis] / light.K * e[row, 0];
                    if (patterned is null)
                        sums[h, E + 2] -= weight * wavevectors[h][axis] / (light.K * epsilon) * current[row, 0];
                }
            }

            if (patterned is { } medium)
                AddNormal(waves, medium.NormalInverse.Times(waves.Divergence(current, light)), sums);
        }

        return sums;
    }

    private SectionWaves WavesIn(Section section, Channel channel) =>
        inside[section] = inside.GetValueOrDefault(section) ?? new(section, channel.Orders, light, wave);

    /// <summary>Adds Ez in a pattern, from εz⁻¹ times g·I.</summary>
    private void AddNormal(WaveBasis waves, Matrix<Complex> scalars, Matrix<Complex> sums)
    {
        for (int row = 0; row < scalars.Rows; row++)
        {
            foreach ((int h, double share) in waves.ExpandScalar(row))
                sums[h, E + 2] -= share * waves.WindowOf(h) / light.K * scalars[row, 0];
        }
    }

    private PlaneField OutsideAt(Channel channel, double depth)
    {
        bool isBehind = depth >= 0;
        double distance = isBehind ? depth - thickness : -depth;
        Matrix<Complex> outgoing = (isBehind ? channel.Outgoing.Back : channel.Outgoing.Front).Times(wave);
        Matrix<Complex> e = (isBehind ? channel.Outside.Back : channel.Outside.Front).E.Times(wave);
        var inward = new Matrix<Complex>(e.Rows, 1);
        foreach (Order order in channel.Orders)
        {
            Complex decay = Decay(light.Wavevector(order), isBehind);
            bool isLit = order.IsSpecular && isBehind == incident.IsBehind;
            for (int row = order.Row; row < order.End; row++)
            {
                Complex coming = isLit ? (e[row, 0] - outgoing[row, 0]) * Complex.Exp(decay * distance) : 0;
                Complex going = outgoing[row, 0] * Complex.Exp(-decay * distance);
                e[row, 0] = coming + going;
                inward[row, 0] = new Complex(0, isBehind ? -1 : 1) * (coming - going);
            }
        }

        Dyad Admittance(Order order)
        {
            Planar g = light.Wavevector(order);
            (Complex tm, Complex te) = SlabAdmittance.OfHalfSpace(isBehind ? light.Back : light.Front, light.K, g);
            return Dyad.Of(tm, te, g);
        }

        return new(e, Order.Apply(channel.Orders, inward, Admittance));
    }

    /// <summary>
    /// The part of E that crosses an edge jumps there, so its series rings. D does not jump, and that part is taken as
    /// D/ε. On a face the next layer sees only the series, so within the finest detail of one this fades out.
    /// </summary>
    private void Sharpen(Span<Complex> sum, Section? section, Planar place, double depth)
    {
        if (section?.Equation is null || cell.Slabs[section.Slab] is not { Pattern.IsUniform: false } slab)
            return;
        double within = depth - channels[0].Channel.Sections.Find(each => each.Slab == section.Slab)!.Start;
        double rate = Sharpness * finest;
        double fade = Math.Tanh(rate * within) * Math.Tanh(rate * (slab.Thickness - within));
        Planar point = (1 / cell.Size * place).InFrame(cell.Lattice.Frame) - cell.Origin;
        Tensor epsilon = light.Epsilons[section.Slab][slab.Pattern.At(point)];
        Dyad normal = slab.Pattern.IsStriped ? new Dyad(1, 0, 0) : slab.Normals.At(point);
        (Complex x, Complex y) = normal.Times(sum[D] - epsilon.XX * sum[E], sum[D + 1] - epsilon.YY * sum[E + 1]);
        Complex scale = fade / (normal.XX * epsilon.XX + normal.YY * epsilon.YY);
        sum[E] += scale * x;
        sum[E + 1] += scale * y;
    }

    /// <summary>Adds E and H, turned from the lattice's frame to the structure's.</summary>
    private void AddTurned(ReadOnlySpan<Complex> sum, Complex factor, Span<Complex> target)
    {
        (double cos, double sin) = cell.Lattice.Frame;
        for (int first = E; first <= H; first += H)
        {
            target[first] += factor * (cos * sum[first] - sin * sum[first + 1]);
            target[first + 1] += factor * (sin * sum[first] + cos * sum[first + 1]);
            target[first + 2] += factor * sum[first + 2];
        }
    }
}
