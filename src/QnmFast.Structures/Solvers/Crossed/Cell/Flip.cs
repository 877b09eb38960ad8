namespace QnmFast.Structures;

/// <summary>The identity, a mirror or the half turn: the signs that x and y are multiplied by.</summary>
internal readonly record struct Flip(int X, int Y)
{
    public static readonly Flip Identity = new(1, 1), HalfTurn = new(-1, -1);

    public static Flip[] All => [Identity, new(-1, 1), new(1, -1), HalfTurn];

    public int this[int axis] => axis == 0 ? X : Y;

    public Planar Of(Planar vector) => new(X * vector.X, Y * vector.Y);
}

/// <summary>A term of a symmetric combination of functions.</summary>
internal readonly record struct Member(int Index, double Weight);

/// <summary>
/// The fields that change under each flip of a group as a uniform field along one axis does. A wave with its electric
/// field along that axis excites no others, which leaves a half or a quarter of the unknowns.
/// </summary>
internal readonly record struct Sector(Flip[] Group, int Axis)
{
    /// <summary>Whether the uniform field along an axis belongs to this sector.</summary>
    public bool Holds(int axis)
    {
        int own = Axis;
        return Array.TrueForAll(Group, flip => flip[axis] == flip[own]);
    }

    /// <summary>
    /// An operator that commutes with the group, between combinations. What it gives is again in the sector, and so is
    /// known from its entry at each combination's first member.
    /// </summary>
    public static Matrix<T> Reduce<T>(Member[][] basis, Func<int, int, Complex> entry)
        where T : unmanaged, INumberBase<T>
    {
        var reduced = new Matrix<T>(basis.Length, basis.Length);
        for (int j = 0; j < basis.Length; j++)
        {
            for (int i = 0; i < basis.Length; i++)
            {
                Member first = basis[i][0];
                Complex sum = 0;
                foreach (Member member in basis[j])
                    sum += member.Weight * entry(first.Index, member.Index);
                reduced[i, j] = Matrix.Entry<T>(sum / first.Weight);
            }
        }

        return reduced;
    }

    /// <summary>The orthonormal combinations of some functions that lie in the sector, by their first member.</summary>
    /// <param name="count">The number of functions.</param>
    /// <param name="image">The function that a flip takes one to, with its sign.</param>
    public Member[][] Combinations(int count, Func<int, Flip, Member> image)
    {
        List<Member[]> combinations = [];
        for (int index = 0; index < count; index++)
        {
            List<Member> members = [];
            foreach (Flip flip in Group)
            {
                (int other, double sign) = image(index, flip);
                members.Add(new Member(other, sign * flip[Axis]));
            }

            bool cancels = members.Contains(new Member(index, -1));
            if (cancels || members.Exists(member => member.Index < index))
                continue;
            Member[] distinct = [.. members.Distinct()];
            double norm = Math.Sqrt(distinct.Length);
            combinations.Add(Array.ConvertAll(distinct, member => member with { Weight = member.Weight / norm }));
        }

        return [.. combinations];
    }
}
