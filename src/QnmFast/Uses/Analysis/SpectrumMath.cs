using System.Numerics.Tensors;

namespace QnmFast;

/// <summary>Real quantities of a swept S, from a model or from anywhere else. Outputs must not overlap S.</summary>
public static class SpectrumMath
{
    /// <summary>|S|² of each entry.</summary>
    public static void Power(ReadOnlySpan<Complex> s, Span<double> power)
    {
        ModeChecks.CheckLength(power.Length, s.Length, nameof(power), "one per entry");
        var kernel = new PowerKernel(s, power);
        Lanes.Run(Hardware.Width, ref kernel);
    }

    /// <summary>10·log₁₀|S|² of each entry; −∞ where it is zero.</summary>
    public static void Decibels(ReadOnlySpan<Complex> s, Span<double> decibels)
    {
        Power(s, decibels);
        TensorPrimitives.Log10(decibels, decibels);
        TensorPrimitives.Multiply(decibels, 10, decibels);
    }

    /// <summary>arg S of each entry in radians, from −π to π.</summary>
    public static void Phase(ReadOnlySpan<Complex> s, Span<double> phase)
    {
        ModeChecks.CheckLength(phase.Length, s.Length, nameof(phase), "one per entry");
        for (int i = 0; i < s.Length; i++)
            phase[i] = s[i].Phase;
    }

    /// <summary>Writes 1 − Σ_p |S_pq|² at <c>[f * ports + q]</c>: port q's absorbed share, negative for gain.</summary>
    public static void Absorption(ReadOnlySpan<Complex> s, int ports, Span<double> absorbed)
    {
        ModeChecks.CheckPorts(ports);
        ModeChecks.CheckLength(
            s.Length, (long)(absorbed.Length / ports) * ports * ports, nameof(s), "ports times the absorbed shares");
        absorbed.Fill(1);
        for (int row = 0; row < absorbed.Length; row++)
        {
            Span<double> shares = absorbed.Slice(row - row % ports, ports);
            for (int q = 0; q < ports; q++)
                shares[q] -= s[row * ports + q].SquaredMagnitude();
        }
    }
}
