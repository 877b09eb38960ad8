namespace QnmFast.Structures;

/// <summary>How the driven faces see each other through the waves that patterned layers couple.</summary>
/// <remarks>
/// The fields on the faces obey a block-tridiagonal system, bordered by the driven faces. The faces are eliminated from
/// front to back. A face with apertures is not: its field is given, and it screens all that lies before it.
/// </remarks>
internal sealed class CoupledLadder<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly WaveBasis waves;
    private readonly DrivenFace<T>[] drivenFaces;
    private readonly Matrix<T> system;
    private readonly int count;

    /// <summary>The current that each unknown drives into the present face.</summary>
    private readonly Matrix<T> drive;

    /// <summary>
    /// The field there that each unknown's equation tests with. In a symmetric system it is the drive.
    /// </summary>
    private readonly Matrix<T> test;

    /// <summary>The unknowns that reach the present face.</summary>
    private int first, end;

    public CoupledLadder(WaveBasis waves, DrivenFace<T>[] drivenFaces, Matrix<T> system)
    {
        this.waves = waves;
        this.drivenFaces = drivenFaces;
        this.system = system;
        count = waves.CoupledCount;
        drive = new Matrix<T>(count, system.Rows);
        test = Reactions<T>.AreSymmetric ? drive : new Matrix<T>(count, system.Rows);
    }

    /// <summary>Adds the reactions to the system.</summary>
    /// <param name="light">The incidence.</param>
    /// <param name="piecesOf">Gives the admittances of a slab's pieces, which are then overwritten.</param>
    public void Add(Incidence light, Func<int, Admittance<Matrix<T>>[]> piecesOf)
    {
        int slabs = light.Epsilons.Length;
        Matrix<T> total = Outside(light, light.Front);
        for (int face = 0; face <= slabs; face++)
        {
            Admittance<Matrix<T>>[] pieces = face < slabs
                ? piecesOf(face)
                : [new(Outside(light, light.Back), new Matrix<T>(count, count))];
            Admittance<Matrix<T>> next = pieces[0];
            total.Add(1, next.Own);
            total.AddToDiagonal(light.Films[face]);

            DrivenFace<T>[] here = Array.FindAll(drivenFaces, driven => driven.Face == face);
            foreach (DrivenFace<T> driven in here)
                Join(driven);
            if (Array.FindIndex(here, driven => driven.IsAperture) is >= 0 and int aperture)
                Screen(here[aperture], total, next.Far);
            else
                Eliminate(total, next, isLast: face == slabs);
            total = next.Own;
            foreach (Admittance<Matrix<T>> piece in pieces[1..])
            {
                total.Add(1, piece.Own);
                Eliminate(total, piece, isLast: false);
                total = piece.Own;
            }
        }
    }

    private Matrix<T> Outside(Incidence light, Complex epsilon)
    {
        var admittance = new Matrix<T>(count, count);
        foreach (Order order in waves.CoupledOrders)
        {
            (Complex tm, Complex te) = light.Outside(epsilon, order);
            order.AddTo(admittance, Dyad.Of(tm, te, light.Wavevector(order)));
        }

        return admittance;
    }

    private Matrix<T> Windowed(DrivenFace<T> driven)
    {
        var windowed = new Matrix<T>(count, driven.Waves.Columns);
        for (int j = 0; j < windowed.Columns; j++)
        {
            foreach (Order order in waves.CoupledOrders)
            {
                for (int row = order.Row; row < order.End && row < driven.Waves.Rows; row++)
                    windowed[row, j] = Matrix.Entry<T>(order.Window) * driven.Waves[row, j];
            }
        }

        return windowed;
    }

    private void Join(DrivenFace<T> driven)
    {
        end = driven.End;
        if (driven.IsAperture)
            return;
        drive[.., driven.Unknowns].Set(Windowed(driven));
        test[.., driven.Unknowns].Set(drive[.., driven.Unknowns]);
    }

    private void Eliminate(Matrix<T> total, Admittance<Matrix<T>> next, bool isLast)
    {
        Matrix<T> drives = drive[.., first..end], tests = test[.., first..end];
        int known = end - first;

        // The face's field, for each unknown and then for each wave on the next face.
        var fields = new Matrix<T>(count, known + (isLast ? 0 : count));
        fields[.., ..known].Set(drives);
        fields[.., known..].Set(next.Far);
        total.SolveInPlace(fields);
        Reactions<T>.AddOwn(system[first..end, first..end], tests, fields[.., ..known]);
        if (isLast)
            return;

        if (!Reactions<T>.AreSymmetric)
        {
            Matrix<T> before = tests.Copy();
            tests.Clear();
            tests.AddAdjointProduct(-1, fields[.., known..], before);
        }

        drives.Clear();
        drives.AddProduct(-1, next.Far, fields[.., ..known]);
        next.Own.AddProduct(-1, next.Far, fields[.., known..]);
    }

    private void Screen(DrivenFace<T> aperture, Matrix<T> total, Matrix<T> far)
    {
        Range own = aperture.Unknowns;
        Matrix<T> field = Windowed(aperture);
        system[own, first..end].AddAdjointProduct(1, field, drive[.., first..end]);
        system[first..end, own].AddAdjointProduct(1, test[.., first..end], field);
        system[own, own].AddAdjointProduct(-1, field, total.Times(field));

        first = aperture.First;
        drive[.., own].AddProduct(-1, far, field);
        if (!Reactions<T>.AreSymmetric)
            test[.., own].AddAdjointProduct(-1, far, field);
    }
}
