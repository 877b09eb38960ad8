using QnmFast.Structures;

namespace QnmFast.Native;

/// <summary>The powers, flows and fields of qnmfast.h, which documents each function.</summary>
internal static unsafe class SolutionExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_solver_power")]
    public static int Power(nint solver, double* frequencies, long points, double* power, long length, int threads) =>
        Guard(() =>
        {
            DirectSolver target = Target<DirectSolver>(solver, "solver");
            Span<double> grid = Array(frequencies, points, "frequencies");
            target.Power(grid, Array(power, length, "power"), Threads(threads));
            Warn(target.GridWarnings(grid), target.SolveWarnings);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_flows")]
    public static int CreateFlows(
        nint structure, double* frequencies, long points, SolverSettings* options, int threads, nint* flows) =>
        Create(flows, () =>
        {
            double[] grid = [.. Array(frequencies, points, "frequencies")];
            if (grid.Length == 0)
                throw new ArgumentException("There are no frequencies.");
            DirectSolver solver = Solver(structure, new(grid.Min(), grid.Max()), options, threads);
            var solved = new Flows(solver.Flows(grid, Threads(threads)), solver.Ports);
            Warn(solver.SolutionWarnings, solver.GridWarnings(grid));
            return solved;
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_flows_get")]
    public static int GetFlows(nint flows, FlowsView* view) =>
        Guard(() => Target<Flows>(flows, "flows").Describe(ref Sized(view, "view")));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_fields")]
    public static int Fields(
        nint structure,
        double frequency,
        int port,
        GridView* points,
        SolverSettings* options,
        int threads,
        Complex* fields,
        long length) => Guard(() =>
    {
        FieldGrid grid = GridOf(points, length);
        Span<Complex> destination = Array(fields, length, "fields");
        DirectSolver solver = Solver(structure, new(frequency, frequency), options, threads);
        solver.Fields(frequency, grid, port).CopyTo(destination);
        Warn(solver.SolutionWarnings);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_mode_fields")]
    public static int ModeFields(
        nint structure,
        double near,
        Complex* pole,
        GridView* points,
        SolverSettings* options,
        int threads,
        Complex* fields,
        long length) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(pole);
        FieldGrid grid = GridOf(points, length);
        Span<Complex> destination = Array(fields, length, "fields");
        SolverOptions solving = SizedOrDefault(options, "options").ForSolver();
        var mode = ResonanceField.Near(Target<Structure>(structure, "structure"), near, solving, Threads(threads));
        mode.Fields(grid, Threads(threads)).CopyTo(destination);
        *pole = mode.Pole;
        Warn(mode.Warnings);
    });

    private static DirectSolver Solver(nint structure, FrequencyBand band, SolverSettings* options, int threads)
    {
        SolverOptions solving = SizedOrDefault(options, "options").ForSolver();
        return DirectSolver.ForBand(Target<Structure>(structure, "structure"), band, solving, Threads(threads));
    }

    private static FieldGrid GridOf(GridView* points, long length)
    {
        GridView view = Sized(points, "grid");
        var grid = new FieldGrid(
            Array(view.X, view.XCount, "x"), Array(view.Y, view.YCount, "y"), Array(view.Z, view.ZCount, "z"));
        long needed = (long)FieldGrid.Components * grid.Points;
        return length == needed
            ? grid
            : throw new ArgumentException(Invariant($"The length of fields is {length}; this grid needs {needed}."));
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct GridView
    {
        public int Size;
        public double* X, Y, Z;
        public long XCount, YCount, ZCount;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct FlowsView
    {
        public int Size, Ports, Layers;
        public double* Shares;
        public Order* Orders;
        public long OrderCount;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Order(int Point, int Input, int IsTransmitted, int M, int N, double Power);

    /// <summary>Flows in memory that C may point into.</summary>
    private sealed class Flows(PowerFlow[] flows, int ports)
    {
        private readonly int layers = flows[0].Absorbed.Count;

        private readonly double[] shares =
            Pinned<double>([.. flows.SelectMany(at => (double[])[at.Reflected, at.Transmitted, .. at.Absorbed])]);

        private readonly Order[] orders = Pinned<Order>(
        [
            .. from i in Enumerable.Range(0, flows.Length)
               from order in flows[i].Orders
               select new Order(i / ports, i % ports, order.IsTransmitted ? 1 : 0, order.M, order.N, order.Power),
        ]);

        public void Describe(ref FlowsView view)
        {
            (view.Ports, view.Layers, view.OrderCount) = (ports, layers, orders.Length);
            view.Shares = Address(shares);
            view.Orders = Address(orders);
        }
    }
}
