using System.Numerics;
using Brote.Errors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Brote.Numerics;

/// <summary>Small matrices, written out in full.</summary>
internal static class SmallMatrix
{
    public static double[,] Of(LinearMap map, int size)
    {
        double[,] matrix = new double[size, size];
        double[] unit = new double[size], column = new double[size];
        for (int j = 0; j < size; unit[j++] = 0)
        {
            unit[j] = 1;
            map(unit, column);
            for (int i = 0; i < size; i++)
                matrix[i, j] = column[i];
        }

        return matrix;
    }

    /// <summary>The eigenvalues. The matrix is balanced in place, so that the units of its variables cost no digits.</summary>
    public static Complex[] Eigenvalues(double[,] matrix)
    {
        if (matrix.Length == 1)
            return [matrix[0, 0]];
        Balance(matrix);
        return [.. Decompose(matrix).EigenValues];
    }

    /// <summary>The eigenvalues and vectors. For a complex pair, two neighbouring vectors are the real and the imaginary part.</summary>
    public static (Complex[] Values, double[][] Vectors) Eigenpairs(double[,] matrix)
    {
        if (matrix.Length == 1)
            return ([matrix[0, 0]], [[1]]);
        Evd<double> found = Decompose(matrix);
        return ([.. found.EigenValues], found.EigenVectors.ToColumnArrays());
    }

    private static Evd<double> Decompose(double[,] matrix)
    {
        try
        {
            Matrix<double> copy = CreateMatrix.DenseOfArray(matrix);
            return copy.ForAll(double.IsFinite) ? copy.Evd(Symmetricity.Asymmetric) : throw new NoAnswerException("its matrix overflows");
        }
        catch (NonConvergenceException)
        {
            throw new NoAnswerException("its eigenvalues did not converge");
        }
    }

    /// <summary>Osborne's scaling by powers of two, until each row is about as large as its column.</summary>
    private static void Balance(double[,] matrix)
    {
        int size = matrix.GetLength(0);
        for (int sweep = 0, changes = 1; changes > 0 && sweep < 100; sweep++)
        {
            changes = 0;
            for (int i = 0; i < size; i++)
            {
                (double row, double column) = (0, 0);
                for (int j = 0; j < size; j++)
                    (row, column) = j == i ? (row, column) : (row + Math.Abs(matrix[i, j]), column + Math.Abs(matrix[j, i]));

                double factor = row > 0 && column > 0 ? Math.ScaleB(1, (int)(Math.Log2(row / column) / 2)) : 1;
                changes += factor == 1 ? 0 : 1;
                for (int j = 0; j < size && factor != 1; j++)
                    (matrix[i, j], matrix[j, i]) = j == i ? (matrix[i, i], matrix[i, i]) : (matrix[i, j] / factor, matrix[j, i] * factor);
            }
        }
    }
}
