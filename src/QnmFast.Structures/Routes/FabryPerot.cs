namespace QnmFast.Structures;

/// <summary>The closed-form modes of a uniform slab in air at normal incidence.</summary>
public static class FabryPerot
{
    /// <summary>Modes m = 0 … count − 1, in c/length: wₘ = (m/2 − i·atanh(1/n)/π)/(n·d), with σₘ = (−1)ᵐ.</summary>
    public static ModeSet Modes(double index, double thickness, int count)
    {
        if (!(index > 1 && thickness > 0 && count >= 0))
            throw new ArgumentException(
                "The slab needs an index over 1, a positive thickness and a count that is not negative.");
        return new ModeSet(
            [
                .. Enumerable.Range(0, count)
                    .Select(m => new Complex(m / 2.0, -Math.Atanh(1 / index) / Math.PI) / (index * thickness)),
            ],
            [.. Enumerable.Range(0, count).SelectMany(m => new Complex[] { 1, m % 2 == 0 ? 1 : -1 })], ports: 2);
    }
}
