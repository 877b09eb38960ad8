namespace QnmFast.Structures;

/// <summary>The warnings that power leaves by waves that are no port, which concern S alone.</summary>
internal static class StrayPower
{
    public static bool IsTheCause(Diagnostic warning) => warning.Doubt is Doubt.Diffraction or Doubt.OtherPolarization;

    public static IEnumerable<Diagnostic> Omitted(IEnumerable<Diagnostic> warnings) =>
        warnings.Where(warning => !IsTheCause(warning));
}
