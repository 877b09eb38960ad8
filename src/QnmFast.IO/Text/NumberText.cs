namespace QnmFast.IO;

/// <summary>Real and complex numbers as NumPy, MATLAB, Julia, Mathematica, spreadsheets and PDFs spell them.</summary>
public static class NumberText
{
    /// <summary>The shortest digits that read back to the same double.</summary>
    public static string Format(double value)
    {
        Span<byte> text = stackalloc byte[ShortestDigits.Room];
        return System.Text.Encoding.ASCII.GetString(text[..ShortestDigits.Write(value, text)]);
    }

    /// <summary>The same for both parts, as in 1-2i.</summary>
    public static string Format(Complex value) =>
        value.Imaginary == 0
            ? Format(value.Real)
            : $"{Format(value.Real)}{(value.Imaginary < 0 ? "" : "+")}{Format(value.Imaginary)}i";

    /// <summary>False for anything but a finite, real number.</summary>
    public static bool TryParseReal(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>Zero in decibels, as C, Python, MATLAB and .NET print it.</summary>
    internal static bool IsMinusInfinity(string text) =>
        text.ToUpperInvariant() is "-INF" or "-INFINITY" or "-∞" or "-1.#INF";

    /// <summary>False for anything but a finite number.</summary>
    internal static bool TryParse(string text, out Complex value, bool decimalComma = false)
    {
        value = 0;
        if (TryParseReal(text, out double plain))
        {
            value = plain;
            return true;
        }

        ReadOnlySpan<char> rest = (decimalComma ? text.Replace(',', '.') : text)
            .Replace('\u2212', '-').Replace('\u2013', '-').Replace("*^", "e", StringComparison.Ordinal).AsSpan().Trim();

        // Python brackets a complex number. Around a real one, brackets may be a spreadsheet's minus sign.
        if (rest is ['(', .., ')'] && rest.ContainsAny("ijIJ"))
            rest = rest[1..^1].Trim();
        if (!TryTerm(ref rest, out value, out bool firstIsImaginary))
            return false;
        if (rest.IsEmpty)
            return true;
        if (rest[0] is not ('+' or '-') || !TryTerm(ref rest, out Complex second, out bool secondIsImaginary))
            return false;
        value += second;
        return rest.IsEmpty && firstIsImaginary != secondIsImaginary;
    }

    /// <summary>
    /// Up to two signs (MATLAB writes 1+-2i), then digits with an imaginary unit before or after them.
    /// </summary>
    private static bool TryTerm(ref ReadOnlySpan<char> rest, out Complex term, out bool imaginary)
    {
        double sign = 1, size = 1;
        for (int signs = 0; signs < 2 && rest is ['+' or '-', ..]; signs++, rest = rest[1..].TrimStart())
            sign *= rest[0] == '-' ? -1 : 1;
        imaginary = SkipImaginaryUnit(ref rest);
        int length = 0;
        while (length < rest.Length && ContinuesNumber(rest, length))
            length++;
        bool valid = length == 0
            ? imaginary
            : TryParseReal(rest[..length].ToString().Replace('d', 'e').Replace('D', 'e'), out size);
        rest = rest[length..].TrimStart();
        imaginary = imaginary || SkipImaginaryUnit(ref rest);
        term = imaginary ? new Complex(0, sign * size) : sign * size;
        return valid;
    }

    private static bool ContinuesNumber(ReadOnlySpan<char> text, int place) => text[place] switch
    {
        (>= '0' and <= '9') or '.' => true,
        'e' or 'E' or 'd' or 'D' => place > 0,
        '+' or '-' => place > 0 && char.IsLetter(text[place - 1]),
        _ => false,
    };

    private static bool SkipImaginaryUnit(ref ReadOnlySpan<char> rest)
    {
        ReadOnlySpan<char> unit = rest is ['*', ..] ? rest[1..].TrimStart() : rest;
        if (unit is not ['i' or 'j' or 'I' or 'J', ..])
            return false;
        rest = unit[(unit.StartsWith("im") ? 2 : 1)..].TrimStart();
        rest = rest is ['*', _, ..] ? rest[1..].TrimStart() : rest;
        return true;
    }
}
