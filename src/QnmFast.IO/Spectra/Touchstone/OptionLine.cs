namespace QnmFast.IO;

/// <summary>A Touchstone file's line such as <c># GHz S MA R 50</c>. Its fields come in any order and case.</summary>
/// <param name="Unit">The frequency unit.</param>
/// <param name="Parameter">S, Y, Z, G or H.</param>
/// <param name="Format">How the numbers are written.</param>
/// <param name="References">
/// In exp(+jωt): one impedance for all ports, one for each, or none if the line gives none.
/// </param>
internal sealed record OptionLine(string Unit, char Parameter, TouchstoneFormat Format, Complex[] References)
{
    public static OptionLine Parse(TextFile file, int line, string text)
    {
        string? unit = null, parameter = null, format = null;
        var references = new List<Complex>();
        void Set(ref string? field, string word) => field = field is null || field == word
            ? word
            : throw file.Error(line, $"the option line says both {field} and {word}.");

        var words = new Queue<string>(TouchstoneHeader.Words(text[1..].ToUpperInvariant()));
        while (words.TryDequeue(out string? word))
        {
            switch (word)
            {
                case "S" when parameter is not null && unit is null:
                case "MS" or "US" or "NS" or "PS" or "DBM":
                    throw file.Error(
                        line, "this is a sweep over time or power, and not a spectrum. Export a frequency sweep.");
                case "HZ" or "KHZ" or "MHZ" or "GHZ":
                    Set(ref unit, word);
                    break;
                case "S" or "Y" or "Z" or "G" or "H":
                    Set(ref parameter, word);
                    break;
                case "RI" or "MA" or "DB":
                    Set(ref format, word);
                    break;
                case "R" when references.Count == 0:
                    while (words.TryPeek(out string? next) && !char.IsLetter(next[0]))
                        references.Add(Ohms(file, line, words.Dequeue()));
                    break;
                default:
                    throw file.Error(
                        line, $"{UserText.Quote(word)} has no place in an option line such as \"# GHz S MA R 50\".");
            }
        }

        return new(
            FrequencyUnit.Canonical(unit ?? "GHz"),
            (parameter ?? "S")[0],
            Enum.Parse<TouchstoneFormat>(format ?? "MA"),
            [.. references]);
    }

    /// <summary>The format allows only real references, but scikit-rf writes complex ones as Python does.</summary>
    public static Complex Ohms(TextFile file, int line, string word) => NumberText.TryParse(word, out Complex ohms)
        && ohms.Real > 0
        ? ohms
        : throw file.Error(
            line, $"the reference impedance {UserText.Quote(word)} is not a number with a positive real part.");
}
