using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using QnmFast.Families;
using QnmFast.LinearAlgebra;

namespace QnmFast.IO;

/// <summary>The boxes and cutoffs of a family's file. Their terms and coefficients are in base 64.</summary>
internal static class PatchJson
{
    public const int MostBytes = 128 << 20;

    public static void Write(Patch[] patches, JsonObject json)
    {
        Cutoff[] cutoffs = [.. patches.SelectMany(patch => patch.Cutoffs).Distinct()];
        static JsonObject OfCutoff(Cutoff cutoff) =>
            new() { ["terms"] = Encoded(cutoff.Terms), ["coefficients"] = Encoded<double>(cutoff.Coefficients) };
        JsonObject OfPatch(Patch patch) => new()
        {
            ["sides"] = new JsonArray([.. patch.Box.Sides.Select(side => new JsonArray(side.From, side.To))]),
            ["cutoffs"] = new JsonArray([.. patch.Cutoffs.Select(c => JsonValue.Create(Array.IndexOf(cutoffs, c)))]),
            ["terms"] = Encoded(patch.Terms),
            ["coefficients"] = Encoded<Complex>(patch.Coefficients.Data),
            ["rival_terms"] = Encoded((patch.Rival ?? patch).Terms),
            ["rival_coefficients"] = Encoded<Complex>((patch.Rival ?? patch).Coefficients.Data),
        };
        json["cutoffs"] = new JsonArray([.. cutoffs.Select(OfCutoff)]);
        json["boxes"] = new JsonArray([.. patches.Select(OfPatch)]);
    }

    public static Patch[] Read(JsonInput root, Box whole, int ports)
    {
        Cutoff ReadCutoff(JsonInput json)
        {
            Terms terms = TermsOf(json.WithKeys("terms", "coefficients")["terms"], whole.Parameters, roots: 0);
            return terms.Count <= Cutoff.MostTerms
                ? new Cutoff(whole, terms, Numbers(json["coefficients"], terms.Count))
                : throw json.Error("a cutoff has too many terms.");
        }

        Cutoff[] cutoffs = [.. root["cutoffs"].List().Select(ReadCutoff)];
        Patch ReadPatch(JsonInput json)
        {
            json.WithKeys("sides", "cutoffs", "terms", "coefficients", "rival_terms", "rival_coefficients");
            var box = new Box([.. json["sides"].List().Select(Side)]);
            Cutoff[] own = [.. json["cutoffs"].List().Select(index => cutoffs[index.Whole(0, cutoffs.Length - 1)])];
            if (box.Parameters != whole.Parameters || own.Length > FamilySearch.MostRoots)
                throw json.Error("a box has a side for each parameter and for the frequency, and few cutoffs.");
            Patch Fit(string prefix)
            {
                Terms terms = TermsOf(json[prefix + "terms"], box.Parameters, own.Length);
                double[] parts = Numbers(json[prefix + "coefficients"], 2L * terms.Count * (1 + ports * ports));
                Complex[] coefficients = [.. MemoryMarshal.Cast<double, Complex>(parts.AsSpan())];
                return new Patch(box, terms, own, new Matrix<Complex>(terms.Count, 1 + ports * ports, coefficients));
            }

            return Fit("") with { Rival = Fit("rival_") };
        }

        Patch[] patches = [.. root["boxes"].List().Select(ReadPatch)];
        double Share(Box box) => box.Sides.Zip(whole.Sides, (a, b) => a.Width / b.Width).Aggregate((a, b) => a * b);
        return Math.Abs(patches.Sum(patch => Share(patch.Box)) - 1) < Roundoff.Typed
            ? patches
            : throw root["boxes"].Error("these do not fill the ranges and the band.");
    }

    public static FrequencyBand Side(JsonInput json) => json.List() is [var from, var to] && from.Real() < to.Real()
        ? new FrequencyBand(from.Real(), to.Real())
        : throw json.Error("two rising numbers are needed here.");

    private static string Encoded(Terms terms) =>
        Encoded<byte>([.. terms.Rows.SelectMany(row => row).Select(n => (byte)n)]);

    private static string Encoded<T>(T[] values)
        where T : struct => Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan()));

    private static byte[] Bytes(JsonInput json)
    {
        byte[] bytes = new byte[json.Text().Length];
        return Convert.TryFromBase64String(json.Text(), bytes, out int length)
            ? bytes[..length]
            : throw json.Error("this is not base 64.");
    }

    private static double[] Numbers(JsonInput json, long count)
    {
        byte[] bytes = Bytes(json);
        double[] numbers = [.. MemoryMarshal.Cast<byte, double>(bytes.AsSpan())];
        return bytes.Length == count * sizeof(double) && Array.TrueForAll(numbers, double.IsFinite)
            ? numbers
            : throw json.Error($"{count} finite doubles are needed here.");
    }

    private static Terms TermsOf(JsonInput json, int parameters, int roots)
    {
        int[][] rows = [.. Bytes(json).Select(order => (int)order).Chunk(parameters + 2)];
        bool IsTerm(int[] row) => row.Length == parameters + 2 && row.Max() <= Terms.MostOrder && row[^1] < 1 << roots;
        return rows.Length > 0 && Array.TrueForAll(rows, IsTerm)
            ? new Terms(rows, roots)
            : throw json.Error("these are no terms.");
    }
}
