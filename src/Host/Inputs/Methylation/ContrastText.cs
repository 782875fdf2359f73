using System.Globalization;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>
/// Reads a contrast as limma's makeContrasts takes it: names and numbers, with + - * / and brackets.
/// Backquotes hold a name that has other signs in it, or that looks like a number.
/// </summary>
internal sealed class ContrastText
{
    /// <summary>Keeps the recursion within the stack.</summary>
    private const int MostDepth = 100;

    private readonly string _text;
    private readonly string[] _names;
    private int _at;
    private int _depth;

    private ContrastText(string text, string[] names)
    {
        _text = text;
        _names = names;
    }

    /// <returns>The weight of each name that has one, in the order of the names.</returns>
    public static Dictionary<string, double> Weights(string text, string[] names)
    {
        var parser = new ContrastText(text, names);
        double[] form = parser.Sum();
        if (parser.Next() is not null)
            throw parser.Error(
                "expected + - * or /. Put backquotes around a name with other signs in it"
            );
        string start = $"--contrast {Words.Quote(text)}";
        InvalidInputException.Require(
            form.All(double.IsFinite),
            $"{start} has a weight that is too large"
        );
        InvalidInputException.Require(
            form[^1] == 0,
            $"{start} adds a number that multiplies no name. Put backquotes around a name that looks like a number, as in `2` - `1`"
        );
        InvalidInputException.Require(
            form.Any(weight => weight != 0),
            $"{start} comes to zero, so it compares nothing"
        );
        return names.Zip(form).Where(pair => pair.Second != 0).ToDictionary();
    }

    /// <summary>A form has a weight for each name, and then a constant.</summary>
    private static bool IsConstant(double[] form) => !form.AsSpan(..^1).ContainsAnyExcept(0.0);

    private static double[] Scaled(double[] form, double factor) =>
        Array.ConvertAll(form, weight => (weight * factor) + 0.0);

    private double[] Sum()
    {
        double[] sum = Product();
        while (Next() is '+' or '-')
        {
            int sign = _text[_at++] == '+' ? 1 : -1;
            sum = [.. sum.Zip(Product(), (left, right) => left + (sign * right))];
        }

        return sum;
    }

    private double[] Product()
    {
        double[] left = Factor();
        while (Next() is '*' or '/')
        {
            int sign = _at++;
            double[] right = Factor();
            if (_text[sign] == '/' && !(IsConstant(right) && right[^1] != 0))
                throw Error("only a number other than zero can divide", sign);
            if (!IsConstant(left) && !IsConstant(right))
                throw Error(
                    "two names cannot be multiplied. An interaction is a difference of differences: (a - b) - (c - d)",
                    sign
                );
            left = IsConstant(right)
                ? Scaled(left, _text[sign] == '/' ? 1 / right[^1] : right[^1])
                : Scaled(right, left[^1]);
        }

        return left;
    }

    private double[] Factor()
    {
        if (++_depth > MostDepth)
            throw Error("too many brackets or signs");
        double[] form = Next() switch
        {
            '+' or '-' => _text[_at++] == '+' ? Factor() : Scaled(Factor(), -1),
            '(' => Bracketed(),
            '`' => Quoted(),
            _ => Word(),
        };
        _depth--;
        return form;
    }

    private double[] Bracketed()
    {
        int open = _at++;
        double[] form = Sum();
        if (Next() is not ')')
            throw Error("this bracket is not closed", open);
        _at++;
        return form;
    }

    private double[] Quoted()
    {
        int open = _at;
        int close = _text.IndexOf('`', open + 1);
        if (close < 0)
            throw Error("this backquote is not closed");
        _at = close + 1;
        return Named(_text[(open + 1)..close], open);
    }

    private double[] Word()
    {
        int start = _at;
        while (
            _at < _text.Length
            && !char.IsWhiteSpace(_text[_at])
            && !"+-*/()`".Contains(_text[_at], StringComparison.Ordinal)
        )
            _at++;
        string word = _text[start.._at];
        if (word.Length == 0)
            throw Error("expected a name or a number");
        if (
            char.IsLetter(word[0])
            || !double.TryParse(
                word,
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out double number
            )
        )
            return Named(word, start);
        var form = new double[_names.Length + 1];
        form[^1] = number;
        return form;
    }

    private double[] Named(string name, int start)
    {
        int index = Array.IndexOf(_names, name);
        if (index < 0 && _names.Count(own => SheetColumn.Same(own, name)) == 1)
            index = Array.FindIndex(_names, own => SheetColumn.Same(own, name));
        if (index < 0)
            throw Error(
                $"there is no {Words.Quote(name)}. The names are {Words.List(_names, 40)}; put backquotes around one with a space or a sign in it",
                start
            );
        var form = new double[_names.Length + 1];
        form[index] = 1;
        return form;
    }

    /// <summary>The next character that is not a space, or null at the end.</summary>
    private char? Next()
    {
        while (_at < _text.Length && char.IsWhiteSpace(_text[_at]))
            _at++;
        return _at < _text.Length ? _text[_at] : null;
    }

    private InvalidInputException Error(string cause, int? at = null) =>
        new($"--contrast {Words.Quote(_text)}, character {(at ?? _at) + 1}: {cause}");
}
