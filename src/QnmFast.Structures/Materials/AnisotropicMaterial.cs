namespace QnmFast.Structures;

/// <summary>A permittivity that is a diagonal tensor, with a material of its own along each of x, y and z.</summary>
internal sealed class AnisotropicMaterial : Material
{
    private readonly Material[] axes;

    public AnisotropicMaterial(Material[] axes)
    {
        if (Array.Exists(axes, axis => axis is null or AnisotropicMaterial))
            throw new ArgumentException("Each axis of a tensor needs one material, which is not a tensor itself.");
        foreach (Complex epsilon in axes.Select(axis => axis.FixedEpsilon).OfType<Complex>())
            CheckEpsilon(epsilon);
        this.axes = axes;
        Name = "the tensor";
        ShortestWavelength = axes.Max(axis => axis.ShortestWavelength);
        LongestWavelength = axes.Min(axis => axis.LongestWavelength);
    }

    internal override IEnumerable<Material> Principal => axes;

    internal override Material Along(int axis) => axes[axis];

    internal override Material Map(Func<Material, Material> replace) =>
        new AnisotropicMaterial([.. axes.Select(replace)]);

    internal override bool IsSame(Material other) =>
        other is AnisotropicMaterial tensor && axes.Zip(tensor.axes).All(pair => pair.First.IsSame(pair.Second));

    internal override Complex Evaluate(double wavelength) =>
        throw new ArgumentException("A tensor has no single permittivity; ask the materials of its axes.");
}
