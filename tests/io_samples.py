"""Small files of our own making. Every export holds the same numbers: VALUES."""

import io

import numpy as np
from long_samples import LONG_EXPORTS

VALUES = np.array([[1234.5, 20, np.nan], [4, 0, 60000.25]])

MATRIX = "dataMatrix\tQC1\tµ-2\tS3\nalanine\t1234.5\t20\tNA\n5'-AMP\t4\t0\t60000.25\n"
SAMPLES = (
    "sampleMetadata\tsampleType\tinjectionOrder\tbatch\tage\n"
    "QC1\tpool\t2\tB1\tNA\nµ-2\tsample\t1\tB1\t41.50\nS3\tsample\t3\tB2\t7\n"
)

# The format's title, the file, and the ids of its injections and features.
EXPORTS = {
    **LONG_EXPORTS,
    "mzmine-full": (
        "MZmine",
        "id,area,mz,rt,datafile:a.mzML:height,datafile:a.mzML:area,datafile:b:1.d:area,"
        "datafile:b:1.d:height,datafile:b:1.d:rt,datafile:c.mzML:area,datafile:c.mzML:height\n"
        "7,1234.5,90.05,1.5,9,1234.5,20,8,1.4,,\n9,60000.25,348.07,2.5,7,4,0,0,2.5,60000.25,6\n",
        ["a.mzML", "b:1.d", "c.mzML"],
        ["7", "9"],
    ),
    "mzmine-legacy": (
        "MZmine",
        "row ID,row m/z,row retention time,row number of detected peaks,a Peak status,"
        "a Peak area,b Peak m/z,b Peak area,c Peak area,\n"
        "7,90.05,1.5,2,DETECTED,1234.5,90.1,20,,\n9,348.07,2.5,3,DETECTED,4,348.1,0,60000.25,\n",
        ["a", "b", "c"],
        ["7", "9"],
    ),
    "msdial": (
        "MS-DIAL",
        "\t\t\tClass\tq\tx\tx\tNA\tNA\n\t\t\tFile type\tQC\tSample\tBlank\tNA\tNA\n"
        "\t\t\tInjection order\t3\t1\t2\tNA\tNA\n\t\t\tBatch ID\t1\t1\t2\tAverage\tStdev\n"
        "Alignment ID\tAverage Rt(min)\tAverage Mz\tMS/MS spectrum\ta\tb\tc\tx\tx\n"
        "0\t1.5\t90.05\t44:10\t1234.5\t20\tnull\t20\t0\n1\t2.5\t348.07\t\t4\t0\t60000.25\t3\t1\n",
        ["a", "b", "c"],
        ["0", "1"],
    ),
    "xcms-diffreport": (
        "xcms",
        '"name"\t"fold"\t"tstat"\t"pvalue"\t"mzmed"\t"mzmin"\t"mzmax"\t"rtmed"\t"rtmin"\t"rtmax"\t'
        '"npeaks"\t"KO"\t"WT1"\t"ko15"\t"ko16"\t"wt15"\t"isotopes"\t"adduct"\t"pcgroup"\n'
        '"1"\t"M90T2"\t2\t-3\t0.1\t90.05\t90\t91\t1.5\t1\t2\t2\t2\t0\t1234.5\t20\tNA\t""\t""\t"1"\n'
        '"2"\t"M348T3"\t2\t3\t0.2\t348.07\t348\t349\t2.5\t2\t3\t3\t1\t1\t4\t0\t60000.25\t""\t""\t"2"\n',
        ["ko15", "ko16", "wt15"],
        ["M90T2", "M348T3"],
    ),
    "progenesis": (
        "Progenesis",
        ",,,Normalised abundance,,,Raw abundance,,,,\n,,,QC,x,,QC,x,,Tags,\n"
        "Compound,m/z,Retention time (min),a,b,c,a,b,c,Anova,Score\n"
        "1.5_90m/z,90.05,1.5,1,2,3,1234.5,20,,x,40\n2.5_347n,348.07,2.5,4,5,6,4,0,60000.25,,41\n",
        ["a", "b", "c"],
        ["1.5_90m/z", "2.5_347n"],
    ),
    "compound-discoverer": (
        "Compound Discoverer",
        "Checked,Name,m/z,RT [min],Area (Max.),Norm. Area: a.raw (F1),Area: a.raw (F1),"
        "Area: b (2).raw (F2),Area: c.raw (F3),Group Area: x,Peak Rating: a.raw (F1)\n"
        "FALSE,alanine,90.05,1.5,1234.5,1,1234.5,20,,5,7\n,Checked,Ion,Area,,,,,,,\n"
        ",FALSE,[M+H]+,77,,,,,,,\nTRUE,,348.07,2.5,60000.25,2,4,0,60000.25,5,7\n",
        ["a.raw", "b (2).raw", "c.raw"],
        ["alanine", "F2"],
    ),
    "skyline-long": (
        "Skyline",
        "Molecule Name,Replicate Name,Sample Type,Precursor Mz,Product Mz,Retention Time,Area\n"
        "ala,a,Quality Control,90.05,44,1.4,1234.5\nala,b,Unknown,90.05,44,1.6,20\n"
        "ala,c,Blank,90.05,44,#N/A,#N/A\nala,c,Blank,348.07,44,2.5,60000.25\n"
        "ala,a,Quality Control,348.07,44,2.5,4\nala,b,Unknown,348.07,44,2.5,0\n",
        ["a", "b", "c"],
        ["ala 90.05", "ala 348.07"],
    ),
    "skyline-pivoted": (
        "Skyline",
        "Molecule,Precursor Mz,RT,a Total Area,a Max Height,b Total Area,c Total Area\n"
        "ala,90.05,1.5,1234.5,9,20,#N/A\namp,348.07,2.5,4,9,0,60000.25\n",
        ["a", "b", "c"],
        ["ala", "amp"],
    ),
    "elmaven": (
        "El-MAVEN",
        "label,metaGroupId,groupId,goodPeakCount,medMz,medRt,maxQuality,note,compound,parent,a,b,c\n"
        ",,,,,,,,,,,,\ng,0,1,2,90.05,1.5,0.8,,ala,90.05,1234.5,20,\n"
        ",0,2,2,348.07,2.5,0.7,,ala,90.05,4,0,60000.25\n",
        ["a", "b", "c"],
        ["1", "2"],
    ),
    "openms": (
        "OpenMS",
        "#MAP\tid\tfilename\tlabel\tsize\n"
        "#CONSENSUS\trt_cf\tmz_cf\tintensity_cf\trt_1\tintensity_1\tintensity_0\tintensity_2\n"
        "MAP\t0\t/d/b.mzML\t\t2\nMAP\t1\tC:\\d\\a.mzML\t\t2\nMAP\t2\tc.mzML\t\t1\n"
        "CONSENSUS\t1.5\t90.05\t600\t1.5\t1234.5\t20\tnan\nPEPTIDE\t1.5\t90\t3\n"
        "CONSENSUS\t2.5\t348.07\t3e04\t2.5\t4\t0\t6.000025e04\n",
        ["a.mzML", "b.mzML", "c.mzML"],
        ["F1", "F2"],
    ),
    "serrf": (
        "the SERRF template",
        ",,batch,A,A,B\n,,sampleType,qc,validate,sample\n,,time,3,1,2\nmz,rt,label,QC,v,QC\n"
        "90.05,1.5,ala,1234.5,20,\n348.07,2.5,amp,4,0,60000.25\n",
        ["QC", "v", "QC_2"],
        ["ala", "amp"],
    ),
    "mztab-m": (
        "mzTab-M",
        "COM\tby hand\nMTD\tmzTab-version\t2.0.0-M\nMTD\tassay[1]\ta\nMTD\tassay[2]\tb\n"
        "MTD\tassay[3]-ms_run_ref\tms_run[1]\nMTD\tms_run[1]-location\tfile:///d/c.mzML\n"
        "MTD\tassay[1]-custom[1]\t[MS, MS:4000088, batch label, 2]\n"
        "MTD\tstudy_variable[1]\tQC\nMTD\tstudy_variable[1]-assay_refs\tassay[1]\n"
        "MTD\tstudy_variable[2]\tx\nMTD\tstudy_variable[2]-assay_refs\tassay[2] | assay[3]\n\n"
        "SMH\tSML_ID\tSMF_ID_REFS\tabundance_assay[1]\tabundance_assay[2]\tabundance_assay[3]\t"
        "abundance_study_variable[1]\nSML\t1\t2|1\t1234.5\t20\tnull\t9\n"
        "SML\t2\t1\t4\t0\t60000.25\t9\n\n"
        "SFH\tSMF_ID\texp_mass_to_charge\tretention_time_in_seconds\tabundance_assay[1]\n"
        "SMF\t1\t348.07\t2.5\t5\nSMF\t2\t90.05\t1.5\t6\n",
        ["a", "b", "c.mzML"],
        ["1", "2"],
    ),
    "mwtab": (
        "mwTab",
        "#METABOLOMICS WORKBENCH STUDY_ID:ST0\nVERSION   \t1\n"
        "SUBJECT_SAMPLE_FACTORS  \t-\tc\tDiet:fat | Sex:f\tBatch=2; RAW_FILE_NAME=c.d\n"
        "SUBJECT_SAMPLE_FACTORS  \t-\ta\tDiet:lean | Sex:m\tBatch=1; RAW_FILE_NAME=a.d\n"
        "SUBJECT_SAMPLE_FACTORS  \t-\tb\tDiet:fat | Sex:m\tBatch=1; RAW_FILE_NAME=b.d\n"
        "MS_METABOLITE_DATA_START\nSamples\ta\tb\tc\nFactors\tl\tf\tf\n"
        "1_2-diol\t1234.5\t20\t\namp\t4\t0\t60000.25\nMS_METABOLITE_DATA_END\n"
        "METABOLITES_START\nmetabolite_name\tmoverz_quant\tretention time\n"
        "amp\t348.07\t2.5\n1,2-diol\t90.05\t1.5\nMETABOLITES_END\n#END\n",
        ["a", "b", "c"],
        ["1_2-diol", "amp"],
    ),
    "maf": (
        "a MetaboLights MAF",
        "database_identifier\tmetabolite_identification\tmass_to_charge\tcharge\tretention_time\t"
        "taxid\tsmallmolecule_abundance_sub\ta\tb\tc\n"
        "CHEBI:1\tala\t90.05\t1\t1.5\t9606\t5\t1234.5\t20\t\n"
        "\tamp\t348.07\t1\t2.5\t9606\t5\t4\t0\t60000.25\n",
        ["a", "b", "c"],
        ["ala", "amp"],
    ),
    "plain": (
        "a plain table",
        "Compound;m/z;RT (min);Formula;a1;a2;a3;CV %\n"
        "ala;90,05;1,5;C3;1.234,5;20;n.d.;12\namp;348,07;2,5;C10;4;0;60000,25;13\n",
        ["a1", "a2", "a3"],
        ["ala", "amp"],
    ),
    "samples-in-rows": (
        "a plain table",
        "Sample,Class,Batch,ala,amp\nm/z,,,90.05,348.07\nrt,,,1.5,2.5\n"
        "a,QC,1,1234.5,4\nb,x,1,20,0\nc,x,2,<LOD,60000.25\n",
        ["a", "b", "c"],
        ["ala", "amp"],
    ),
}


def cells(text, separator="\t"):
    """The rows of a text, with numbers as numbers, as a spreadsheet would hold them."""

    def typed(cell):
        try:
            return float(cell) if cell[-1:].isdigit() else cell or None
        except ValueError:
            return cell

    return [[typed(cell) for cell in line.split(separator)] for line in text.splitlines()]


def workbook(**sheets):
    import openpyxl

    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()
