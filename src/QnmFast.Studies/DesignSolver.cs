using QnmFast.Structures;

namespace QnmFast.Studies;

/// <summary>The power that a port sends into a diffraction order, on the side of another port.</summary>
internal delegate double OrderSolver(double frequency, PortPair entry, (int M, int N) order);

/// <summary>What can be asked of one design.</summary>
/// <param name="Sweep">Its S; for an incoherent structure, the magnitudes.</param>
/// <param name="Orders">Null unless it is a structure that is solved directly.</param>
internal sealed record DesignSolver(ScatteringSolver Sweep, OrderSolver? Orders = null)
{
    /// <summary>A structure's power in an order, with both polarizations.</summary>
    public static double PowerIn(DirectSolver solver, double frequency, PortPair entry, (int M, int N) order)
    {
        int perSide = solver.Structure.PortsPerSide;
        bool isTransmitted = entry.Output / perSide != entry.Input / perSide;
        PowerFlow[] flows = solver.Flows([frequency]);
        return entry.Input < flows.Length ? flows[entry.Input].InOrder(isTransmitted, order.M, order.N) : 0;
    }
}
