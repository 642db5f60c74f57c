from portal.staff.banks import statements, tasks
from portal.staff.base.routes import page

urlpatterns = [
    page("bank_settings", tasks.EnterBankSettings, keyed=True),
    page("store_settings", tasks.EnterStoreSettings, keyed=True),
    page("add_bank", tasks.AddBank, keyed=True),
    page("change_bank", tasks.ChangeBank, keyed=True),
    page("check_batch", tasks.CheckBatch, keyed=True),
    page("take_line", statements.TakeLine, keyed=True),
    page("set_line_aside", statements.SetLineAside, keyed=True),
    page("check_line", statements.CheckLine, keyed=True),
    page("forget_payer", statements.ForgetPayer, keyed=True),
    page("confirm_refunds", tasks.ConfirmRefunds, keyed=True),
    page("cancel_batch", tasks.CancelBatch, keyed=True),
    page("download_batch", tasks.DownloadBatch, keyed=True),
    page("request_debits", tasks.RequestDebits),
    page("request_refunds", tasks.RequestRefunds),
    page("post_results", tasks.PostResults),
    page("upload_statement", statements.UploadStatement),
    page("add_own_name", statements.AddOwnName),
]
