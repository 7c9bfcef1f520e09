namespace RobustBO.Core

open RobustBO.Numerics

/// All constraints over one set of u.
[<NoEquality; NoComparison>]
type Field =
    {
        Members: int[][]
        Slices: Slice[]
        /// For each constraint, its group and its output in that group.
        Places: (int * int)[]
        Points: Matrix
        Threads: int
    }

/// The field at one design.
[<NoEquality; NoComparison>]
type Section =
    {
        Field: Field
        /// k_x, for each group.
        Rows: float[][]
        /// Constraints by points.
        Means: Matrix
    }

/// A section with the covariance among constraints at each single point.
[<NoEquality; NoComparison>]
type Marginals =
    {
        Section: Section
        /// For each group, as from Slice.pointCovariances.
        Covariances: Matrix[]
        /// Constraints by points.
        Variances: Matrix
        /// At each point, the fewest standard deviations by which a constraint is below its threshold.
        Least: float[]
    }

module Field =
    let make (threads: int) (groups: Group[]) (points: Matrix) : Field =
        { Members = groups |> Array.map (fun group -> group.Members)
          Slices = groups |> Array.map (fun group -> Slice.make threads group.Process points)
          Places =
            groups
            |> Array.mapi (fun g group -> group.Members |> Array.mapi (fun output p -> p, (g, output)))
            |> Array.concat
            |> Array.sortBy fst
            |> Array.map snd
          Points = points
          Threads = threads }

    /// The same constraints over other points.
    let over (points: Matrix) (field: Field) : Field =
        { field with
            Slices = field.Slices |> Array.map (fun slice -> Slice.make field.Threads slice.Process points)
            Points = points }

    let pick (indices: int[]) (field: Field) : Field =
        { field with
            Slices = Array.map (Slice.pick indices) field.Slices
            Points = Matrix.pickColumns field.Points indices }

    /// A section whose means are written into that matrix, which may be on loan.
    let atIn (means: Matrix) (field: Field) (x: float[]) : Section =
        let rows = field.Slices |> Array.map (fun slice -> Slice.designRow slice x)

        field.Slices
        |> Array.iteri (fun g slice -> Slice.writeMeans field.Threads slice rows[g] field.Members[g] means)

        { Field = field; Rows = rows; Means = means }

    let at (field: Field) (x: float[]) : Section =
        atIn (Matrix.uninitialised field.Places.Length field.Points.Columns) field x

    /// Looks at a section that is not kept. Searches look at thousands in a step.
    let inline glance (field: Field) (x: float[]) ([<InlineIfLambda>] look: Section -> 'Result) : 'Result =
        use means = Matrix.borrow field.Places.Length field.Points.Columns
        look (atIn means.Matrix field x)

module Section =
    let pick (indices: int[]) (section: Section) : Section =
        { section with
            Field = Field.pick indices section.Field
            Means = Matrix.pickColumns section.Means indices }

    /// At each point, the largest over constraints of (mean + shift)·weight.
    let worst (shifts: float[]) (weights: float[]) (section: Section) : float[] =
        let result = System.GC.AllocateUninitializedArray<float> section.Means.Columns
        System.Array.Fill(result, -1e30)

        for p in 0 .. section.Means.Rows - 1 do
            let means = section.Means.Row p
            let shift, weight = shifts[p], weights[p]

            for j in 0 .. means.Length - 1 do
                result[j] <- System.Double.MaxNative(result[j], (means[j] + shift) * weight)

        result

    /// At each point, the largest mean.
    let violations (section: Section) : float[] =
        worst (Array.zeroCreate section.Means.Rows) (Array.create section.Means.Rows 1.0) section

    let marginals (section: Section) : Marginals =
        let field = section.Field
        let covariances = Array.map2 (Slice.pointCovariances field.Threads) field.Slices section.Rows
        let variances = Matrix.zeros field.Places.Length field.Points.Columns

        field.Places
        |> Array.iteri (fun p (g, output) -> covariances[g].Row(output * (field.Members[g].Length + 1)).CopyTo(variances.Row p))

        let least = Array.create variances.Columns infinity

        for p in 0 .. variances.Rows - 1 do
            for j in 0 .. least.Length - 1 do
                least[j] <- min least[j] (Orthant.margin section.Means[p, j] variances[p, j])

        { Section = section; Covariances = covariances; Variances = variances; Least = least }

    /// At each of these points, the margin of the constraint with the largest mean: the cheapest bound on the least margin.
    let likelyMargins (section: Section) (points: int[]) : float[] =
        let field, means = section.Field, section.Means
        let margins = Array.create points.Length infinity

        let worstAt (j: int) =
            let mutable worst = 0

            for p in 1 .. means.Rows - 1 do
                if means[p, j] > means[worst, j] then
                    worst <- p

            worst

        let worst = Array.map worstAt points

        for g in 0 .. field.Slices.Length - 1 do
            let own = Array.init points.Length id |> Array.filter (fun i -> fst field.Places[worst[i]] = g)
            let chosen, outputs = own |> Array.map (fun i -> points[i]), own |> Array.map (fun i -> snd field.Places[worst[i]])
            let variances = Slice.variances field.Threads field.Slices[g] section.Rows[g] chosen outputs
            own |> Array.iteri (fun k i -> margins[i] <- Orthant.margin means[worst[i], points[i]] variances[k])

        margins

    /// For each group, the positions among these (point, constraint) pairs that are its own, and their normal vector.
    /// The pairs must be sorted by point.
    let joints (section: Section) (entries: (int * int)[]) : (int[] * Joint)[] =
        let field = section.Field

        field.Slices
        |> Array.mapi (fun g slice ->
            let own = Array.init entries.Length id |> Array.filter (fun e -> fst field.Places[snd entries[e]] = g)
            let pairs = own |> Array.map (fun e -> fst entries[e], snd field.Places[snd entries[e]])
            own, Slice.joint field.Threads slice section.Rows[g] pairs)

module Marginals =
    /// How many standard deviations constraint p is below its threshold at point j.
    let inline margin (marginals: Marginals) (j: int) (p: int) : float =
        Orthant.margin marginals.Section.Means[p, j] marginals.Variances[p, j]

    /// The covariance of two constraints of one group at point j.
    let covariance (marginals: Marginals) (j: int) (p: int) (q: int) : float =
        let field = marginals.Section.Field
        let (g, a), (_, b) = field.Places[p], field.Places[q]
        marginals.Covariances[g][a * field.Members[g].Length + b, j]
