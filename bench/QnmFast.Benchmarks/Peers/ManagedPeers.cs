using System.Numerics.Tensors;

namespace QnmFast.Benchmarks;

/// <summary>The two-port pole sum as a C# user would write it, from the model's poles and residues.</summary>
internal static class ManagedPeers
{
    public static void PlainLoop(Complex[] poles, Complex[] residues, double[] frequencies, Complex[] s)
    {
        for (int f = 0; f < frequencies.Length; f++)
        {
            Complex s11 = -1, s12 = 0, s21 = 0, s22 = -1;
            for (int n = 0; n < poles.Length; n++)
            {
                Complex h = 1 / (frequencies[f] - poles[n]);
                s11 += residues[4 * n] * h;
                s12 += residues[4 * n + 1] * h;
                s21 += residues[4 * n + 2] * h;
                s22 += residues[4 * n + 3] * h;
            }

            s[4 * f] = s11;
            s[4 * f + 1] = s12;
            s[4 * f + 2] = s21;
            s[4 * f + 3] = s22;
        }
    }

    /// <summary>Planar output, in blocks that stay in the L1 cache. With x = f − Ω, h = (x − iγ)/(x² + γ²).</summary>
    public static void Tensors(Complex[] poles, Complex[] residues, double[] frequencies, double[] re, double[] im)
    {
        const int Block = 512;
        Span<double> u = stackalloc double[Block], v = stackalloc double[Block];
        for (int first = 0; first < frequencies.Length; first += Block)
        {
            for (int e = 0; e < 4; e++)
            {
                re.AsSpan(e * frequencies.Length + first, Block).Fill(e is 0 or 3 ? -1 : 0);
                im.AsSpan(e * frequencies.Length + first, Block).Clear();
            }

            for (int n = 0; n < poles.Length; n++)
            {
                double decay = -poles[n].Imaginary;
                TensorPrimitives.Subtract(frequencies.AsSpan(first, Block), poles[n].Real, u);
                TensorPrimitives.FusedMultiplyAdd(u, u, decay * decay, v);
                TensorPrimitives.Divide(1, v, v);
                TensorPrimitives.Multiply(u, v, u);
                for (int e = 0; e < 4; e++)
                {
                    Span<double> real = re.AsSpan(e * frequencies.Length + first, Block),
                        imaginary = im.AsSpan(e * frequencies.Length + first, Block);
                    Complex r = residues[4 * n + e];
                    TensorPrimitives.FusedMultiplyAdd(u, r.Real, real, real);
                    TensorPrimitives.FusedMultiplyAdd(v, r.Imaginary * decay, real, real);
                    TensorPrimitives.FusedMultiplyAdd(u, r.Imaginary, imaginary, imaginary);
                    TensorPrimitives.FusedMultiplyAdd(v, -r.Real * decay, imaginary, imaginary);
                }
            }
        }
    }
}
