using System.Numerics.Tensors;

namespace QnmFast.Structures;

/// <summary>How the driven faces see each other through the harmonics that meet only uniform layers.</summary>
internal sealed class HarmonicSum<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>A reaction between two driven faces that is this far below their own has died out on the way.</summary>
    private const double Negligible = 1e-12;

    /// <summary>Enough for a product to run at full speed, and few enough to keep its factor in the cache.</summary>
    private const int OrdersAtOnce = 128;

    private readonly Incidence light;
    private readonly Order[] orders;
    private readonly DrivenFace<T>[] drivenFaces;

    /// <summary>The reactions between the driven faces in each order, with its share of the window.</summary>
    private readonly (Complex TM, Complex TE)[,][] reactions;

    /// <summary>The number of orders that reach from one driven face to another.</summary>
    private readonly int[,] reach;

    private readonly (double Thickness, Complex Epsilon)[] pieces;
    private readonly int[] nodes;

    public HarmonicSum(UniformStack stack, Incidence light, WaveBasis waves, DrivenFace<T>[] drivenFaces)
    {
        this.light = light;
        this.drivenFaces = drivenFaces;
        orders = waves.Orders;
        pieces = stack.Pieces(light);
        nodes = Array.ConvertAll(drivenFaces, driven => stack.NodeOf(driven.Face));
        reactions = new (Complex, Complex)[drivenFaces.Length, drivenFaces.Length][];
        reach = new int[drivenFaces.Length, drivenFaces.Length];
        foreach ((int i, int j) in Pairs())
            reactions[i, j] = new (Complex, Complex)[orders.Length];
        SolveOrders(stack.Films(light));
    }

    /// <summary>Takes off a sheet's own reaction what its tail holds, and adds the tail to the system.</summary>
    public void AddTail(int index, SheetTail tail, TailSums<T> sums, Matrix<T> system)
    {
        DrivenFace<T> driven = drivenFaces[index];
        int node = nodes[index];
        Complex before = node > 0 ? pieces[node - 1].Epsilon : light.Front;
        Complex behind = node < pieces.Length ? pieces[node].Epsilon : light.Back;
        var asymptote = Asymptote.Between(before, behind, light.K, driven.IsAperture);

        reach[index, index] = orders.Length;
        for (int n = 0; n < orders.Length; n++)
        {
            (Complex along, Complex across) = tail.Share(asymptote, light.Wavevector(orders[n]));
            reactions[index, index][n].TM -= driven.IsAperture ? across : along;
            reactions[index, index][n].TE -= driven.IsAperture ? along : across;
        }

        T current = Matrix.Entry<T>(asymptote.Current);
        T charge = Matrix.Entry<T>(asymptote.Charge);
        T curvature = Matrix.Entry<T>(asymptote.Curvature);
        Matrix<T> own = system[driven.Unknowns, driven.Unknowns];
        for (int j = 0; j < own.Columns; j++)
        {
            Span<T> column = own.Column(j);
            TensorPrimitives.MultiplyAdd<T>(sums.Current.Column(j), current, column, column);
            TensorPrimitives.MultiplyAdd<T>(sums.Charge.Column(j), charge, column, column);
            TensorPrimitives.MultiplyAdd<T>(sums.Curvature.Column(j), curvature, column, column);
        }
    }

    /// <summary>Adds the reactions to the system.</summary>
    public void AddTo(Matrix<T> system)
    {
        var scratch = new Matrix<T>(2 * OrdersAtOnce, drivenFaces.Max(driven => driven.Waves.Columns));
        foreach ((int i, int j) in Pairs())
        {
            DrivenFace<T> left = drivenFaces[i], right = drivenFaces[j];
            int sharedRows = Math.Min(left.Waves.Rows, right.Waves.Rows);
            int count = orders.Take(reach[i, j]).Count(order => order.End <= sharedRows);
            for (int first = 0; first < count; first += OrdersAtOnce)
            {
                Range some = first..Math.Min(first + OrdersAtOnce, count);
                var reaction = new OrderwiseReaction<T>(orders.AsSpan(some), reactions[i, j].AsSpan(some), light);
                AddBetween(left, right, reaction, system, scratch);
            }
        }
    }

    private static void AddBetween(
        DrivenFace<T> left, DrivenFace<T> right, OrderwiseReaction<T> reaction, Matrix<T> system, Matrix<T> scratch)
    {
        Matrix<T> leftWaves = left.Waves[reaction.Rows, ..];
        Matrix<T> rightWaves = right.Waves[reaction.Rows, ..];
        Matrix<T> block = system[left.Unknowns, right.Unknowns];
        if (left.Unknowns.Equals(right.Unknowns))
        {
            Reactions<T>.AddOwn(block, leftWaves, reaction.Times(leftWaves, scratch));
            return;
        }

        block.AddAdjointProduct(1, leftWaves, reaction.Times(rightWaves, scratch));
        if (!Reactions<T>.AreSymmetric)
            system[right.Unknowns, left.Unknowns].AddAdjointProduct(1, rightWaves, reaction.Times(leftWaves, scratch));
    }

    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

    private IEnumerable<(int Row, int Column)> Pairs() =>
        from i in Enumerable.Range(0, drivenFaces.Length)
        from j in Enumerable.Range(0, i + 1)
        select (i, j);

    private void SolveOrders(Complex[] films)
    {
        var ladder = new UniformLadder([.. nodes.Zip(drivenFaces, (node, driven) => (node, driven.IsAperture))], films);
        Admittance<Complex>[] tmPieces = new Admittance<Complex>[pieces.Length], tePieces = [.. tmPieces];
        Complex[,] tm = new Complex[drivenFaces.Length, drivenFaces.Length], te = (Complex[,])tm.Clone();
        (int Row, int Column)[] pairs = [.. Pairs()];
        foreach ((int n, Order order) in orders.Index().Where(each => each.Item.Window < 1))
        {
            Planar g = light.Wavevector(order);
            for (int p = 0; p < pieces.Length; p++)
                (tmPieces[p], tePieces[p]) =
                    SlabAdmittance.OfUniform(pieces[p].Epsilon, pieces[p].Thickness, light.K, g);
            (Complex TM, Complex TE) front = light.Outside(light.Front, order), back = light.Outside(light.Back, order);
            ladder.Solve(front.TM, tmPieces, back.TM, tm);
            ladder.Solve(front.TE, tePieces, back.TE, te);

            double share = 1 - order.Window * order.Window;
            foreach ((int i, int j) in pairs)
            {
                reactions[i, j][n] = (share * tm[i, j], share * te[i, j]);
                double own = Math.Sqrt(Size(tm[i, i]) * Size(tm[j, j]));
                if (order.IsSpecular || !(Size(tm[i, j]) < Negligible * own))
                    reach[i, j] = n + 1;
            }
        }
    }
}
