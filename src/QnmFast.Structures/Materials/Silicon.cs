namespace QnmFast.Structures;

/// <summary>Crystalline silicon: measured values where it absorbs, and a formula in the infrared.</summary>
internal sealed class Silicon : Material
{
    /// <summary>The wavelength in metres at which the formula starts.</summary>
    private const double Joint = 1.357e-6;

    private static readonly OscillatorMaterial Infrared = new(
        1,
        [
            BuiltInMaterials.At(10.6684293, 0.301516485),
            BuiltInMaterials.At(0.0030434748, 1.13475115),
            BuiltInMaterials.At(1.54133408, 1104),
        ],
        []);

    /// <summary>Green's n and k by nanometres, more closely where they bend.</summary>
    /// <remarks>From 1230 nm on, n is moved by up to 0.001 from his three decimals, toward the formula.</remarks>
    private static readonly (double Wavelength, double N, double K)[] Measured =
    [
        (250, 1.665, 3.665), (260, 1.757, 4.084), (270, 2.068, 4.68), (280, 2.959, 5.287),
        (290, 4.356, 5.286), (300, 4.976, 4.234), (310, 5.121, 3.598), (320, 5.112, 3.303),
        (330, 5.195, 3.1), (340, 5.301, 2.977), (350, 5.494, 2.938), (360, 6.026, 2.966),
        (370, 6.891, 2.171), (380, 6.616, 0.946), (390, 6.039, 0.445), (400, 5.613, 0.296),
        (410, 5.330, 0.227), (420, 5.119, 0.176), (430, 4.949, 0.138), (440, 4.812, 0.107),
        (460, 4.587, 0.0714), (480, 4.419, 0.055), (500, 4.294, 0.0442), (530, 4.151, 0.0331),
        (560, 4.045, 0.0258), (600, 3.940, 0.0199), (650, 3.844, 0.0144), (700, 3.772, 0.0105),
        (750, 3.717, 0.00782), (800, 3.675, 0.00541), (850, 3.641, 0.00361), (900, 3.614, 0.00217),
        (950, 3.591, 0.00118), (980, 3.579, 0.000749), (1000, 3.572, 0.000509), (1020, 3.565, 0.000324),
        (1040, 3.559, 0.000187), (1060, 3.553, 9.36e-5), (1080, 3.547, 5.33e-5), (1100, 3.542, 3.06e-5),
        (1120, 3.537, 1.78e-5), (1140, 3.532, 9.07e-6), (1160, 3.528, 3.88e-6), (1170, 3.526, 2.05e-6),
        (1180, 3.524, 6.1e-7), (1190, 3.522, 3.41e-7), (1200, 3.520, 2.1e-7), (1210, 3.518, 1.25e-7),
        (1230, 3.5147, 4.6e-8), (1240, 3.513, 2.37e-8), (1250, 3.511, 9.95e-9), (1260, 3.5093, 3.61e-9),
        (1270, 3.5077, 2.02e-9), (1280, 3.5062, 1.22e-9), (1300, 3.5035, 4.66e-10), (1320, 3.501, 1.68e-10),
    ];

    /// <summary>The table ends on two values of the formula, which gives it that slope at the joint.</summary>
    private readonly Lazy<TabulatedMaterial> visible = new(() =>
    {
        double[] shared = [Joint, 1.01 * Joint];
        return new TabulatedMaterial(
            [.. Measured.Select(row => row.Wavelength * 1e-9), .. shared],
            [.. Measured.Select(row => new Complex(row.N, row.K)), .. shared.Select(Infrared.Index)]);
    });

    public Silicon()
    {
        Name = "Si";
        Source = "Green, Sol. Energy Mater. Sol. Cells 92, 1305 (2008); from 1.357 µm, Salzberg and Villa, "
            + "J. Opt. Soc. Am. 47, 244 (1957), fitted by Tatian, Appl. Opt. 23, 4477 (1984)";
        ShortestWavelength = 0.25e-6;
        LongestWavelength = 11.04e-6;
    }

    internal override double TabulatedUpTo => Joint;

    internal override Complex Evaluate(double wavelength) =>
        wavelength < Joint ? visible.Value.Evaluate(wavelength) : Infrared.Evaluate(wavelength);
}
