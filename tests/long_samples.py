"""Targeted exports of our own making. Each holds io_samples.VALUES, and the same m/z and times."""

SCIEX = (
    "Index\tSample Index\tOriginal Filename\tSample Name\tSample Type\tAcquisition Date & Time\t"
    "IS\tComponent Name\tIS Name\tPrecursor Mz\tArea\tIS Area\tHeight\tRetention Time\t"
    "Calculated Concentration\tConc. Units\tLOD\n"
    "1\t1\tx.wiff\ta\tQuality Control\t3/14/2025 1:05:00 PM\tFalse\tala\tamp\t90.05\t1234.5\t4\t9\t"
    "1.4\t7.5\tuM\t0.2\n"
    "2\t1\tx.wiff\ta\tQuality Control\t3/14/2025 1:05:00 PM\tTrue\tamp\tN/A\t348.07\t4\tN/A\t8\t"
    "2.5\tN/A\tuM\tN/A\n"
    "3\t2\tx.wiff\tb\tUnknown\t3/14/2025 11:40:00 AM\tFalse\tala\tamp\t90.05\t20\t0\t7\t"
    "1.6\t0.5\tuM\t0.2\n"
    "4\t2\tx.wiff\tb\tUnknown\t3/14/2025 11:40:00 AM\tTrue\tamp\tN/A\t348.07\t0\tN/A\t6\t"
    "2.5\tN/A\tuM\tN/A\n"
    "5\t3\tx.wiff\tc\tDouble Blank\t3/14/2025 12:10:00 PM\tFalse\tala\tamp\t90.05\tN/A\t60000.25\t"
    "N/A\tN/A\tN/A\tuM\t0.2\n"
    "6\t3\tx.wiff\tc\tDouble Blank\t3/14/2025 12:10:00 PM\tTrue\tamp\tN/A\t348.07\t60000.25\tN/A\t"
    "5\t2.5\tN/A\tuM\tN/A\n"
)
MRMKIT = (
    "feature_name,internal_standard,raw_data_filename,time_stamp,batch,sample_type,precursor_mz,"
    "rt_apex,area,height\n"
    "ala,amp,a,2025-03-14T13:05:00Z,2,BQC,90.05,1.4,1234.5,9\n"
    "ala,amp,b,2025-03-14T11:40:00Z,1,SPL,90.05,1.6,20,7\n"
    "ala,amp,c,2025-03-14T12:10:00Z,1,PBLK,90.05,,,\n"
    "amp,amp,c,2025-03-14T12:10:00Z,1,PBLK,348.07,2.5,60000.25,5\n"
    "amp,amp,a,2025-03-14T13:05:00Z,2,BQC,348.07,2.5,4,8\n"
    "amp,amp,b,2025-03-14T11:40:00Z,1,SPL,348.07,2.5,0,6\n"
)
TIDY = (
    "Sample,Diet,Metabolite,mz,RT,Peak area\na,fat,ala,90.05,1.5,1234.5\na,fat,amp,348.07,2.5,4\n"
    "b,lean,ala,90.05,1.5,20\nb,lean,amp,348.07,2.5,0\nc,fat,amp,348.07,2.5,60000.25\n"
)
TRACEFINDER = (
    "Compound,Peak Label,Type,Filename,Sample Name,Sample Type,Batch Order,m/z,Actual RT,Area,"
    "Peptide Sequence\n"
    "ala,T1,Target Compound,a,x,QC,3,90.05,1.4,1234.5,\n"
    "ala,T1C1,Target Compound,a,x,QC,3,44,1.4,7,\n"
    "ala,T1,Target Compound,b,x,Unknown,1,90.05,1.6,20,\n"
    "ala,T1,Target Compound,c,y,Solvent,2,90.05,N/F,N/F,\n"
    "amp,T1,Internal Standard,a,x,QC,3,348.07,2.5,4,\n"
    "amp,T1,Internal Standard,b,x,Unknown,1,348.07,2.5,0,\n"
    "amp,T1,Internal Standard,c,y,Solvent,2,348.07,2.5,60000.25,\n"
)
_HEADER = "\tName\tType\tAcq.Date\tAcq.Time\tm/z\tRT\tArea\t1° Area\tHeight/Area\tng/mL\n"
TARGETLYNX = (
    "Quantify Compound Summary Report\n\nPrinted Fri Mar 14 16:00:00 2025\n\n"
    f"Compound 1:  ala\n\n{_HEADER}"
    "1\ta\tQC\t14-Mar-25\t13:05:00\t90.05\t1.4\t1234.5\t7\t3.1\t7.5\n"
    "2\tb\tAnalyte\t14-Mar-25\t11:40:00\t90.05\t1.6\t20\t8\t3.2\t0.5\n"
    "3\tc\tBlank\t14-Mar-25\t12:10:00\t90.05\t\t\t\t\t\n\n"
    f"Compound 2:  amp\n\n{_HEADER.replace('ng/mL', 'uM')}"
    "1\ta\tQC\t14-Mar-25\t13:05:00\t348.07\t2.5\t4\t1\t3.3\t1\n"
    "2\tb\tAnalyte\t14-Mar-25\t11:40:00\t348.07\t2.5\t0\t2\t3.4\t2\n"
    "3\tc\tBlank\t14-Mar-25\t12:10:00\t348.07\t2.5\t60000.25\t3\t3.5\t3\n"
)
TARGETLYNX_BY_SAMPLE = "Quantify Sample Summary Report\n\n" + "".join(
    f"Sample Name: {name}   Sample ID: 7\n\n\t#\tName\tm/z\tRT\tArea\tIS Area\n"
    f"1\t1\tala\t90.05\t1.5\t{ala}\t5\n2\t2\tamp\t348.07\t2.5\t{amp}\t\n\n"
    for name, ala, amp in (("a", "1234.5", "4"), ("b", "20", "0"), ("c", "", "60000.25"))
)
MASSHUNTER = (
    "Sample,,,,,,ala Method,ala Results,,,Qualifier (90.1 -> 44.0) Results,,amp (ISTD) Method,"
    "amp (ISTD) Results,\n"
    ",,Name,Data File,Type,Acq. Date-Time,Precursor Ion,RT,Area,Final Conc.,Ratio,Area,"
    "Precursor Ion,RT,Area\n"
    "!,,x,a.d,QC,14.03.2025 13:05,90.05,1.4,1234.5,7.5,30,400,348.07,2.5,4\n"
    ",,y,b.d,Sample,14.03.2025 11:40,90.05,1.6,20,0.5,31,6,348.07,2.5,0\n"
    "!,!,z,c.d,MatrixBlank,14.03.2025 12:10,90.05,,,,,,348.07,2.5,60000.25\n"
)
MASSHUNTER_BY_COMPOUND = (
    "Compound Method,,a,,b,,c,\nName,Precursor Ion,RT,Resp.,RT,Resp.,RT,Resp.\n"
    "ala,90.05,1.4,1234.5,1.6,20,,\namp,348.07,2.5,4,2.5,0,2.5,60000.25\n"
)
MASSHUNTER_FLAT = (
    "Sample,,Compound Method,,Compound Results,,Qualifier 1 Results,ISTD Method,ISTD Results,\n"
    "Name,Type,Name,Precursor Ion,RT,Area,Area,Name,RT,Area\n"
    "a,QC,ala,90.05,1.4,1234.5,400,amp,2.5,4\na,QC,amp,348.07,2.5,4,1,,,\n"
    "b,Sample,ala,90.05,1.6,20,6,amp,2.5,0\nb,Sample,amp,348.07,2.5,0,2,,,\n"
    "c,Blank,ala,90.05,,,,amp,2.5,60000.25\nc,Blank,amp,348.07,2.5,60000.25,3,,,\n"
)
SKYLINE_THROUGH_R = (
    '"","Peptide","Precursor.Mz","RT","a.Sample.Type","a.Total.Area","b.Sample.Type",'
    '"b.Total.Area","c.Sample.Type","c.Total.Area","Mean.Total.Area"\n'
    '"1","ala",90.05,1.5,"Quality Control",1234.5,"Unknown",20,"Solvent","#N/A",627\n'
    '"2","amp",348.07,2.5,"Quality Control",4,"Unknown",0,"Solvent",60000.25,20001\n'
)
SKYLINE_PRECURSORS = (
    "Protein Name,Replicate Name,Precursor Ion Name,Retention Time,Area,Precursor Mz\n"
    "All,a,ala,1.4,1234.5,90.05\nAll,b,ala,1.6,20,90.05\nAll,c,ala,#N/A,#N/A,90.05\n"
    "All,a,amp,2.5,4,348.07\nAll,b,amp,2.5,0,348.07\nAll,c,amp,2.5,60000.25,348.07\n"
)
MSDIAL_TWO_QUANTITIES = (
    "A title,,,Category,Mouse,Mouse,Blank,,Mouse,Mouse,Blank\n"
    ",,,Diet,fat,lean,Blank,,fat,lean,Blank\n"
    ",,,Unit,Height,Height,Height,,pmol/mg,pmol/mg,pmol/mg\n"
    "Alignment ID,Average Rt(min),Average Mz,MS/MS spectrum,a,b,c,Lipid IS,a,b,c\n"
    "0,1.5,90.05,44:10,1234.5,20,,PC,7.5,0.5,\n1,2.5,348.07,,4,0,60000.25,PE,1,2,3\n"
)

_ABC, _BOTH, _AGILENT = ["a", "b", "c"], ["ala", "amp"], "Agilent MassHunter Quant"
# As io_samples.EXPORTS: the format's title, the file, and the ids of its injections and features.
LONG_EXPORTS = {
    "sciex": ("a long table", SCIEX, _ABC, _BOTH),
    "mrmkit": ("a long table", MRMKIT, _ABC, _BOTH),
    "tidy": ("a long table", TIDY, _ABC, _BOTH),
    "tracefinder": ("a long table", TRACEFINDER, _ABC, _BOTH),
    "targetlynx": ("Waters TargetLynx", TARGETLYNX, _ABC, _BOTH),
    "targetlynx-by-sample": ("Waters TargetLynx", TARGETLYNX_BY_SAMPLE, _ABC, _BOTH),
    "masshunter": (_AGILENT, MASSHUNTER, ["a.d", "b.d", "c.d"], ["ala", "amp (ISTD)"]),
    "masshunter-by-compound": (_AGILENT, MASSHUNTER_BY_COMPOUND, _ABC, _BOTH),
    "masshunter-flat": (_AGILENT, MASSHUNTER_FLAT, _ABC, _BOTH),
    "skyline-through-r": ("Skyline", SKYLINE_THROUGH_R, _ABC, _BOTH),
    "skyline-precursors": ("Skyline", SKYLINE_PRECURSORS, _ABC, _BOTH),
    "msdial-two-quantities": ("MS-DIAL", MSDIAL_TWO_QUANTITIES, _ABC, ["0", "1"]),
}
