module RobustBO.Core.Tests.DenseTests

open NUnit.Framework
open RobustBO.Numerics
open RobustBO.Core.Tests.Oracle

// On either side of every tile, panel and depth boundary.
let sizes = [| 1; 2; 3; 5; 8; 13; 24; 25; 47; 100; 263 |]

let private random rows columns =
    let stream = RandomStream(int64 rows, "dense", columns)
    Matrix.init rows columns (fun _ _ -> stream.NextNormal())

let private plain (matrix: Matrix) =
    Twin.dense matrix.Rows matrix.Columns (fun i j -> matrix[i, j])

let private fast (matrix: MathNet.Numerics.LinearAlgebra.Matrix<float>) =
    Matrix.init matrix.RowCount matrix.ColumnCount (fun i j -> matrix[i, j])

let private agree (expected: MathNet.Numerics.LinearAlgebra.Matrix<float>) actual =
    within 1e-10 0.0 ((expected - plain actual).InfinityNorm())

let private positiveDefinite n =
    let a = plain (random n n)
    a * a.Transpose() / float n + Twin.dense n n (fun i j -> if i = j then 1.0 else 0.0)

[<TestCaseSource(nameof sizes)>]
let ``Products match Math.NET in every form`` (n: int) =
    let a, b, square = random (n + 2) n, random n 31, (plain (random n n)).LowerTriangle()
    agree (plain a * plain b) (Product.multiply Product.Form.Plain a b)
    agree ((plain b).Transpose() * square) (Product.multiply Product.Form.Transposed b (fast square))
    agree (square * plain b) (Product.multiply Product.Form.Lower (fast square) b)
    agree (square.Transpose() * plain b) (Product.multiply Product.Form.LowerTransposed (fast square) b)

[<Test>]
let ``A product into a block leaves the rest of the matrix alone`` () =
    let whole, a, b = random 30 40, random 17 9, random 9 13
    let expected = plain whole
    expected.SetSubMatrix(3, 5, expected.SubMatrix(3, 17, 5, 13) - plain a * plain b)
    Product.add -1.0 Product.Form.Plain a b (whole |> Matrix.rows 3 17 |> Matrix.columns 5 13)
    agree expected whole

[<TestCaseSource(nameof sizes)>]
let ``Cholesky, solves and inverses match Math.NET`` (n: int) =
    let matrix = positiveDefinite n
    let factor, expected = fast (matrix.LowerTriangle()), matrix.Cholesky().Factor
    holds (Triangular.tryCholesky factor) "The matrix is positive definite."
    agree expected factor
    let right, inverse, gram = random n 29, random n n, Matrix.zeros n n
    let solution = expected.Solve(plain right)
    allWithin 1e-10 (matrix.Solve((plain right).Column 0).ToArray()) (Triangular.solveSymmetric factor (Matrix.column right 0))
    Triangular.solve factor right
    agree solution right
    Triangular.invert 2 factor inverse
    agree (expected.Inverse()) inverse
    Product.lowerGram 2 inverse gram
    agree (matrix.Inverse().LowerTriangle()) (fast ((plain gram).LowerTriangle()))

[<TestCase(-1.0)>]
[<TestCase(System.Double.NaN)>]
let ``Cholesky refuses a matrix that is not positive definite`` (entry: float) =
    let matrix = fast (positiveDefinite 40)
    matrix[33, 33] <- entry
    Assert.That(Triangular.tryCholesky matrix, Is.False)

[<FsCheck.NUnit.Property(Replay = "1,3", MaxTest = 300)>]
let ``The largest values are those that sorting finds`` (count: byte) (values: sbyte[]) =
    let values, count = Array.map float values, int count % 20
    let chosen = Ranking.largest count values

    Array.distinct chosen = chosen
    && Array.map (Array.get values) chosen = Array.truncate count (Array.sortDescending values)
