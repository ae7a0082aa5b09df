' The worksheet functions. The build fills this in from the table in xlbus/excel/formulas/functions.py.
Option Explicit

$wrappers

Public Sub XlbusDescribeFormulas(ByVal category As String)
#If Mac Then
#Else
$descriptions
#End If
End Sub
