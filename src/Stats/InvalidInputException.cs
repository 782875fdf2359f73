using System.Diagnostics.CodeAnalysis;

namespace GpuSelective.Stats;

/// <summary>
/// The data or the options cannot be analysed. The message says why, in words fit for a user.
/// </summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>For a source of data, such as a matrix of your own, to refuse as the analyses do.</summary>
    public InvalidInputException(string message, Exception? cause = null)
        : base(message, cause) { }

    /// <summary>Throws with this message unless the condition holds.</summary>
    public static void Require([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
            throw new InvalidInputException(message);
    }

    /// <summary>Throws unless the named value lies strictly between the bounds.</summary>
    public static void RequireBetween(string name, double value, double low, double high)
    {
        if (!(value > low && value < high))
        {
            throw new InvalidInputException(
                double.IsPositiveInfinity(high)
                    ? FormattableString.Invariant(
                        $"{name} must be a number above {low}, but is {value}"
                    )
                    : FormattableString.Invariant(
                        $"{name} must lie strictly between {low} and {high}, but is {value}"
                    )
            );
        }
    }

    /// <summary>Throws unless the named value lies within the bounds, or on one.</summary>
    public static void RequireWithin(string name, long value, long least, long most)
    {
        if (value < least || value > most)
            throw new InvalidInputException(
                FormattableString.Invariant(
                    $"{name} must be from {least:N0} to {most:N0}, but is {value:N0}"
                )
            );
    }
}
