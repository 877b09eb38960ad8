using QnmFast.IO;
using QnmFast.Structures;

namespace QnmFast.Native;

/// <summary>qnmfast_options. Later versions may only add fields at the end.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Options
{
    public int Size, NoMirror;
    public Complex* LossyPoles;
    public long LossyPolesLength;
    public double* PortDelays;
    public long PortDelaysLength;
    public Complex* Direct;
    public long DirectLength;

    public static ModeSetOptions Read(Options* given)
    {
        Options options = SizedOrDefault(given, "options");
        return new ModeSetOptions
        {
            Mirror = options.NoMirror == 0,
            LossyPoles = Array(options.LossyPoles, options.LossyPolesLength, "lossy_poles").ToArray(),
            PortDelays = Array(options.PortDelays, options.PortDelaysLength, "port_delays").ToArray(),
            Direct = Array(options.Direct, options.DirectLength, "direct").ToArray(),
        };
    }
}

/// <summary>qnmfast_modes_view.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ModesView
{
    public int Size, Ports, Count, Reciprocal;
    public Complex* Poles, Couplings;
    public byte* Unit;
    public Options* Options;
}

/// <summary>qnmfast_form.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Form
{
    public int Size;
    public Complex* InputCouplings;
    public long InputCouplingsLength;
    public double BandFrom, BandTo;

    public static ModeSetOptions AddTo(ModeSetOptions options, Form* form)
    {
        Sized(form, "form");
        return options with
        {
            InputCouplings = Array(form->InputCouplings, form->InputCouplingsLength, "input_couplings").ToArray(),
            Band = form->BandFrom == 0 && form->BandTo == 0 ? null : new FrequencyBand(form->BandFrom, form->BandTo),
        };
    }
}

/// <summary>qnmfast_band.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Band(double From, double To, double MinDecibels, double MaxDecibels)
{
    public MaskBand ToMaskBand() =>
        new(From, To, double.IsNaN(MinDecibels) ? null : MinDecibels, double.IsNaN(MaxDecibels) ? null : MaxDecibels);
}

/// <summary>qnmfast_report.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Report
{
    public int Size, Solves;
    public double Error, HertzPerUnit;
    public byte* Background;
    public Complex* PoleErrors;
    public double* References;
    public byte* Notes;
}

/// <summary>qnmfast_solver_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SolverSettings(int Size, int Harmonics, double Tolerance, double Accuracy)
{
    public SolverOptions ForSolver() => new()
    {
        Harmonics = Harmonics == 0 ? null : Harmonics,
        Tolerance = Tolerance == 0 ? new SolverOptions().Tolerance : Tolerance,
    };

    public BandOptions ForBand()
    {
        var options = new BandOptions { Solver = ForSolver(), OneTable = true };
        return Accuracy == 0 ? options : options with { Accuracy = Accuracy };
    }
}

/// <summary>qnmfast_fit_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct FitSettings
{
    public int Size, Method;
    public double Accuracy, BandFrom, BandTo;
    public double* Cutoffs;
    public long CutoffsLength;
    public int MaxSolves, BatchSize, Order, Relative, NoDelays, Passive, Reciprocal, Mirror, ForCircuit;

    public readonly FrequencyBand? Band => BandFrom == 0 && BandTo == 0 ? null : new FrequencyBand(BandFrom, BandTo);

    public readonly FitOptions ForInterpolation()
    {
        var usual = new FitOptions();
        return new FitOptions
        {
            Accuracy = Accuracy == 0 ? usual.Accuracy : Accuracy,
            MaxSolves = MaxSolves == 0 ? usual.MaxSolves : MaxSolves,
            BatchSize = BatchSize == 0 ? usual.BatchSize : BatchSize,
            Cutoffs = Array(Cutoffs, CutoffsLength, "cutoffs").ToArray(),
        };
    }

    public readonly DataFitOptions ForSamples() => new DataFitOptions
    {
        Method = (FitMethod)Method,
        Band = Band,
        Interpolation = ForInterpolation(),
        LeastSquares = ForLeastSquares(),
        ForCircuit = ForCircuit != 0,
    }.WithImpliedMethod();

    public readonly SpectrumFitOptions ForSpectrum() => new()
    {
        Method = (FitMethod)Method,
        Range = Band is null ? new() : new() { From = new(BandFrom), To = new(BandTo), Prefix = "band_" },
        Accuracy = Accuracy == 0 ? null : Accuracy,
        Cutoffs = [.. ForInterpolation().Cutoffs.ToArray().Select(cutoff => new SpectralValue(cutoff))],
        LeastSquares = ForLeastSquares(),
        ForCircuit = Stated(ForCircuit),
    };

    private readonly MeasuredFitOptions ForLeastSquares() => new()
    {
        Order = Order == 0 ? null : Order,
        Weighting = Relative == 0 ? FitWeighting.Uniform : FitWeighting.Relative,
        FitDelays = NoDelays == 0,
        Passive = Stated(Passive),
        Reciprocal = Stated(Reciprocal),
        Mirror = Stated(Mirror),
    };

    private static bool? Stated(int choice) => choice == 0 ? null : choice > 0;
}

/// <summary>qnmfast_filter.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FilterSettings(
    int Size,
    int Family,
    int BandStop,
    int Order,
    double Center,
    double Bandwidth,
    double Ripple,
    double Attenuation,
    int Negate)
{
    public StandardFilter ToFilter() =>
        new((FilterFamily)Family, BandStop == 0 ? FilterBand.Pass : FilterBand.Stop, Order, Center, Bandwidth)
        {
            Ripple = Ripple == 0 ? null : Ripple,
            Attenuation = Attenuation == 0 ? null : Attenuation,
            NegateTransmission = Negate != 0,
        };
}
