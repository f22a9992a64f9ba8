namespace SimCoupledBO.Runner;

/// <summary>Looks up the user's own names: exactly, or else in another letter case where only one fits.</summary>
internal static class Names
{
    public static int IndexOf(IReadOnlyList<string> names, string name)
    {
        int found = -1, matches = 0;
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == name)
            {
                return i;
            }

            if (names[i].Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                (found, matches) = (i, matches + 1);
            }
        }

        return matches == 1 ? found : -1;
    }
}
