using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>Works out arithmetic on complex numbers and names. It can reach nothing else.</summary>
/// <remarks>
/// By recursive descent, with a method for each level of precedence. A power binds tighter than a sign, and from the
/// right, as in Python. Real numbers stay in real arithmetic, so that they come out exactly as they would there.
/// </remarks>
internal sealed partial class Formula
{
    /// <summary>Far more than any geometry needs, and far less than the stack holds.</summary>
    private const int MostDepth = 32;

    private static readonly Dictionary<string, Complex> Constants = new()
    {
        ["pi"] = Math.PI,
        ["i"] = Complex.ImaginaryOne,
    };

    private static readonly Dictionary<string, Func<Complex, Complex>> Functions = new()
    {
        ["sqrt"] = Complex.Sqrt,
        ["abs"] = z => z.Magnitude,
        ["exp"] = RealWhereItCan(Math.Exp, Complex.Exp),
        ["log"] = RealWhereItCan(Math.Log, Complex.Log),
        ["sin"] = RealWhereItCan(Math.Sin, Complex.Sin),
        ["cos"] = RealWhereItCan(Math.Cos, Complex.Cos),
        ["tan"] = RealWhereItCan(Math.Tan, Complex.Tan),
        ["asin"] = RealWhereItCan(Math.Asin, Complex.Asin),
        ["acos"] = RealWhereItCan(Math.Acos, Complex.Acos),
        ["atan"] = RealWhereItCan(Math.Atan, Complex.Atan),
    };

    private readonly string text;
    private readonly Func<string, double> valueOf;
    private int place, depth;

    private Formula(string text, Func<string, double> valueOf)
    {
        this.text = text;
        this.valueOf = valueOf;
    }

    /// <param name="text">The formula, without its leading "=".</param>
    /// <param name="valueOf">The value of a name.</param>
    /// <exception cref="ArgumentException">It is malformed or too deep, or some step of it is not finite.</exception>
    public static Complex Evaluate(string text, Func<string, double> valueOf)
    {
        var formula = new Formula(text, valueOf);
        Complex value = formula.Sum();
        return formula.Rest.IsEmpty ? value : throw formula.Expected("an operator");
    }

    /// <summary>Whether a formula can hold a word as a name.</summary>
    public static bool IsName(string word) =>
        Name().Match(word) is { Success: true } match && match.Length == word.Length && !Constants.ContainsKey(word);

    private ReadOnlySpan<char> Rest => text.AsSpan(place).TrimStart();

    private static Func<Complex, Complex> RealWhereItCan(Func<double, double> real, Func<Complex, Complex> complex) =>
        z => z.Imaginary == 0 && real(z.Real) is var value && !double.IsNaN(value) ? value : complex(z);

    /// <summary>Each step is checked, since a later one could hide an infinity, as 1/(1/0) does.</summary>
    private static Complex Finite(Complex value) =>
        Complex.IsFinite(value) ? value : throw new ArgumentException("this formula is not finite.");

    [GeneratedRegex(@"\G[\p{L}_][\p{L}0-9_]*")]
    private static partial Regex Name();

    [GeneratedRegex(@"\G(?<digits>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)(?<imaginary>i\b)?")]
    private static partial Regex Literal();

    private Complex Sum()
    {
        Complex sum = Product();
        while (true)
        {
            if (Takes("+"))
                sum = Finite(sum + Product());
            else if (Takes("-"))
                sum = Finite(sum - Product());
            else
                return sum;
        }
    }

    private Complex Product()
    {
        Complex product = Signed();
        while (true)
        {
            if (Takes("*"))
                product = Finite(product * Signed());
            else if (Takes("/"))
                product = Finite(product / Signed());
            else
                return product;
        }
    }

    /// <summary>Every way to nest passes through here.</summary>
    private Complex Signed()
    {
        if (++depth > MostDepth)
            throw new ArgumentException(Invariant($"this formula is too deep; the limit is {MostDepth} levels."));
        Complex value = Takes("-") ? 0 - Signed() : Takes("+") ? Signed() : Power();
        depth--;
        return value;
    }

    private Complex Power()
    {
        Complex value = Finite(Atom());
        if (!Takes("^") && !Takes("**"))
            return value;
        Complex exponent = Signed();
        if (exponent.Imaginary != 0)
            return Finite(Complex.Pow(value, exponent));
        return Finite(RealWhereItCan(x => Math.Pow(x, exponent.Real), z => Complex.Pow(z, exponent.Real))(value));
    }

    private Complex Atom()
    {
        if (Takes("("))
            return Closed(Sum());
        if (Matches(Literal()) is { } literal)
        {
            double number = double.Parse(literal.Groups["digits"].ValueSpan, CultureInfo.InvariantCulture);
            return literal.Groups["imaginary"].Success ? new Complex(0, number) : number;
        }

        string name = Matches(Name())?.Value ?? throw Expected("a number, a name or a bracket");
        if (Takes("("))
            return Closed(Call(name));
        return Constants.TryGetValue(name, out Complex constant) ? constant : valueOf(name);
    }

    private Complex Call(string name)
    {
        if (Functions.TryGetValue(name, out Func<Complex, Complex>? function))
            return function(Sum());
        if (name is not ("min" or "max"))
        {
            string known = string.Join(", ", [.. Functions.Keys, "min", "max"]);
            throw new ArgumentException($"there is no function {UserText.Quote(name)}; they are {known}.");
        }

        List<Complex> values = [Sum()];
        while (Takes(","))
            values.Add(Sum());
        if (values.Exists(value => value.Imaginary != 0))
            throw new ArgumentException($"{name} takes real numbers.");
        return name == "min" ? values.Min(value => value.Real) : values.Max(value => value.Real);
    }

    private Complex Closed(Complex value) => Takes(")") ? value : throw Expected("a closing bracket");

    private bool Takes(string symbol)
    {
        if (!Rest.StartsWith(symbol))
            return false;
        place = text.Length - Rest.Length + symbol.Length;
        return true;
    }

    private Match? Matches(Regex pattern)
    {
        if (pattern.Match(text, text.Length - Rest.Length) is not { Success: true } match)
            return null;
        place = match.Index + match.Length;
        return match;
    }

    private ArgumentException Expected(string what)
    {
        string place = Rest.IsEmpty ? "at its end" : $"before {UserText.Quote(Rest.ToString())}";
        return new($"this formula needs {what} {place}.");
    }
}
