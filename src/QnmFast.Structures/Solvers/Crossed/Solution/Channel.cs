namespace QnmFast.Structures;

/// <summary>What a sheet carries, for each of the four incident waves: TM and TE in front, and then behind.</summary>
/// <param name="Waves">The waves of a patch's current over i, or of an aperture's field.</param>
/// <param name="Heat">The Hermitian form of the power that its metal absorbs.</param>
internal readonly record struct SheetSource(Matrix<Complex> Waves, Matrix<Complex> Heat);

/// <summary>The tangential E on a plane, and the current I = Z₀·H × ẑ. Re E†·I flows toward the back.</summary>
internal readonly record struct PlaneField(Matrix<Complex> E, Matrix<Complex> I)
{
    /// <summary>That of a combination of the incident waves, which its columns stand for.</summary>
    public PlaneField Times(Matrix<Complex> combination) => new(E.Times(combination), I.Times(combination));

    public double Flux => ComplexVector.Dot(E.Column(0), I.Column(0)).Real;
}

/// <summary>A stretch of one slab, with the fields just inside its two faces.</summary>
/// <param name="Slab">The index of the slab.</param>
/// <param name="Start">Its depth from the front of the structure.</param>
/// <param name="Thickness">Its thickness.</param>
/// <param name="Epsilon">Its permittivity, if it has no equation.</param>
/// <param name="Equation">Null where it is uniform and isotropic.</param>
internal sealed record Section(
    int Slab, double Start, double Thickness, Complex Epsilon, WaveEquation<Complex>? Equation)
{
    public PlaneField Front { get; set; }

    public PlaneField Back { get; set; }
}

/// <summary>
/// Some waves of a sector that cross the layers together, and their fields on every face: the coupled waves, or one
/// order that meets only uniform layers.
/// </summary>
/// <remarks>
/// The sheets' currents are known, so the faces' fields obey a block-tridiagonal system, which one pass eliminates and
/// a second substitutes back. An order within the window's slope is in two channels, with the weights W and √(1 − W²).
/// </remarks>
internal sealed class Channel
{
    private readonly Incidence light;
    private readonly List<Admittance<Matrix<Complex>>> admittances = [];

    private Channel(Incidence light, Order[] orders, bool isCoupled)
    {
        double Weight(Order order) => isCoupled ? order.Window : Math.Sqrt(1 - order.Window * order.Window);
        this.light = light;
        IsCoupled = isCoupled;
        FirstRow = orders[0].Row;
        Orders = Array.ConvertAll(orders, order => order with { Row = order.Row - FirstRow });
        Weights = [.. orders.SelectMany(order => order.Axes.Select(_ => Weight(order)))];
    }

    public bool IsCoupled { get; }

    /// <summary>The row in the sector of its first wave.</summary>
    public int FirstRow { get; }

    /// <summary>Its orders, with rows that count from that one.</summary>
    public Order[] Orders { get; }

    /// <summary>The share of each row's amplitude that it carries.</summary>
    public double[] Weights { get; }

    public List<Section> Sections { get; } = [];

    /// <summary>The tangential E of the waves that leave by the front and by the back.</summary>
    public (Matrix<Complex> Front, Matrix<Complex> Back) Outgoing { get; private set; }

    /// <summary>The fields just outside the front face and the back face.</summary>
    public (PlaneField Front, PlaneField Back) Outside { get; private set; }

    /// <summary>A sector's channels, solved.</summary>
    public static IEnumerable<Channel> Of(SectorSolver sector, Incidence light, SheetSource[] sources)
    {
        (UnitCell cell, WaveBasis waves) = (sector.Mesh.Cell, sector.Waves);
        if (cell.HasCoupledWaves)
        {
            var coupled = new Channel(light, waves.CoupledOrders, isCoupled: true);
            foreach ((int i, Permittivity<Complex>? medium) in sector.Media(light).Index())
            {
                WaveEquation<Complex>? equation = medium is { } epsilon ? new(epsilon, light, waves) : null;
                coupled.Add(i, cell.Slabs[i].Thickness, light.Epsilons[i][0].XX, equation);
            }

            yield return coupled.Solve(cell, sources);
        }

        if (sector.Mesh.Stack is not { } stack)
            yield break;
        (double Thickness, Complex Epsilon)[] pieces = stack.Pieces(light);
        foreach (Order order in waves.Orders.Where(order => order.Window < 1))
        {
            var single = new Channel(light, [order], isCoupled: false);
            for (int i = 0; i < cell.Slabs.Length; i++)
            {
                foreach ((double thickness, Complex epsilon) in pieces[stack.NodeOf(i)..stack.NodeOf(i + 1)])
                    single.Add(i, thickness, epsilon, equation: null);
            }

            yield return single.Solve(cell, sources);
        }
    }

    private static Matrix<Complex> TimesI(Matrix<Complex> overI, double sign)
    {
        ComplexVector.Scale(overI.Data, new Complex(0, sign));
        return overI;
    }

    private void Add(int slab, double thickness, Complex epsilon, WaveEquation<Complex>? equation)
    {
        Admittance<Matrix<Complex>> Of(double part) => equation is null
            ? SlabAdmittance.OfUniform<Complex>(epsilon, part, light, Orders)
            : SlabAdmittance.OfPatterned(equation, part, light.K);
        foreach ((double part, Admittance<Matrix<Complex>> admittance) in SlabAdmittance.Pieces(thickness, light.K, Of))
        {
            double start = Sections is [.., var last] ? last.Start + last.Thickness : 0;
            Sections.Add(new Section(slab, start, part, epsilon, equation));
            admittances.Add(admittance);
        }
    }

    private Channel Solve(UnitCell cell, SheetSource[] sources)
    {
        Matrix<Complex> front = HalfSpace(light.Front), back = HalfSpace(light.Back);
        Matrix<Complex> fromFront = Incident(cell, isBehind: false), fromBack = Incident(cell, isBehind: true);
        Matrix<Complex>[] fields = FaceFields(cell, sources, (front, fromFront), (back, fromBack));
        foreach ((int i, (Matrix<Complex> own, Matrix<Complex> far)) in admittances.Index())
        {
            Matrix<Complex> intoFront = own.Times(fields[i]), intoBack = own.Times(fields[i + 1]);
            intoFront.AddProduct(1, far, fields[i + 1]);
            intoBack.AddProduct(1, far, fields[i]);
            Sections[i].Front = new(fields[i], TimesI(intoFront, 1));
            Sections[i].Back = new(fields[i + 1], TimesI(intoBack, -1));
        }

        // Outside, E = a + b for the incoming and outgoing waves, and the current inward is Y·(a − b).
        (Matrix<Complex>, PlaneField) Part(Matrix<Complex> e, Matrix<Complex> incoming, Matrix<Complex> overI, int sign)
        {
            Matrix<Complex> outgoing = e.Copy(), difference = incoming.Copy();
            outgoing.Add(-1, incoming);
            difference.Add(-1, outgoing);
            return (outgoing, new PlaneField(e, TimesI(overI.Times(difference), sign)));
        }

        (Matrix<Complex> reflected, PlaneField before) = Part(fields[0], fromFront, front, 1);
        (Matrix<Complex> transmitted, PlaneField behind) = Part(fields[^1], fromBack, back, -1);
        (Outgoing, Outside) = ((reflected, transmitted), (before, behind));
        admittances.Clear();
        return this;
    }

    /// <summary>Each face's field is left as U − V times the next one's, and the last has no next.</summary>
    private Matrix<Complex>[] FaceFields(
        UnitCell cell,
        SheetSource[] sources,
        (Matrix<Complex> Admittance, Matrix<Complex> Incident) front,
        (Matrix<Complex> Admittance, Matrix<Complex> Incident) back)
    {
        int count = Weights.Length, last = Sections.Count;
        var steps = new Matrix<Complex>[last + 1];
        Matrix<Complex> total = front.Admittance.Copy(), drive = new(count, 4);
        drive.AddProduct(2, front.Admittance, front.Incident);
        for (int node = 0; node <= last; node++)
        {
            (Matrix<Complex> own, Matrix<Complex> far) =
                node < last ? admittances[node] : new(back.Admittance, new Matrix<Complex>(count, count));
            int face = node < last ? Sections[node].Slab : cell.Slabs.Length;
            bool isFace = node == 0 || Sections[node - 1].Slab != face;
            int sheet = isFace ? Array.FindIndex(cell.Sheets, each => each.Face == face) : -1;
            if (node == last)
                drive.AddProduct(2, back.Admittance, back.Incident);

            Matrix<Complex> step = steps[node] = new(count, 4 + count);
            if (sheet >= 0)
                step[.., ..4].Set(
                    Matrix.From(count, 4, (row, j) => Weights[row] * sources[sheet].Waves[FirstRow + row, j]));
            if (sheet < 0 || !cell.Sheets[sheet].IsAperture)
            {
                step[.., ..4].Add(1, drive);
                step[.., 4..].Set(far);
                total.Add(1, own);
                total.AddToDiagonal(isFace ? light.Films[face] : 0);
                total.SolveInPlace(step);
            }

            total.Set(own);
            total.AddProduct(-1, far, step[.., 4..]);
            drive.Clear();
            drive.AddProduct(-1, far, step[.., ..4]);
        }

        Matrix<Complex>[] fields = Array.ConvertAll(steps, step => step[.., ..4].Copy());
        for (int node = last - 1; node >= 0; node--)
            fields[node].AddProduct(-1, steps[node][.., 4..], fields[node + 1]);
        return fields;
    }

    private Matrix<Complex> HalfSpace(Complex epsilon)
    {
        var admittance = new Matrix<Complex>(Weights.Length, Weights.Length);
        foreach (Order order in Orders)
        {
            (Complex tm, Complex te) = SlabAdmittance.OfHalfSpace(epsilon, light.K, light.Wavevector(order));
            order.AddTo(admittance, Dyad.Of(tm, te, light.Wavevector(order)));
        }

        return admittance;
    }

    /// <summary>The tangential E of the waves of unit power that come from one side.</summary>
    private Matrix<Complex> Incident(UnitCell cell, bool isBehind)
    {
        var incident = new Matrix<Complex>(Weights.Length, 4);
        for (int polarization = 0; polarization < 2 && Orders[0].IsSpecular; polarization++)
        {
            Complex amplitude = light.UnitAmplitude(isBehind, polarization);
            foreach ((int row, int axis) in Orders[0].Axes.Index())
                incident[row, (isBehind ? 2 : 0) + polarization] = amplitude * cell.Field(polarization)[axis];
        }

        return incident;
    }
}
